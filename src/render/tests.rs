use serde_json::{Value, json};

use super::*;
use crate::model::{AnalysisResult, Job};

fn job(value: Value) -> Job {
    Job::from_value(value).unwrap()
}

/// By a short search, since these tests are built unoptimised.
fn analysed(mut value: Value) -> (Job, AnalysisResult) {
    json_patch::merge(&mut value["analysis"], &json!({"method": "bishop", "search": {"effort": 0.1}}));
    let job = job(value);
    let result = crate::analyze(&job).unwrap();
    (job, result)
}

fn example(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// The values of some attributes, for each element that starts with `opening`.
fn attributes<const N: usize>(svg: &str, opening: &str, names: [&str; N]) -> Vec<[f64; N]> {
    let value = |tag: &str, name| tag.split(&format!(" {name}=\"")).nth(1)?.split('"').next()?.parse().ok();
    svg.split(opening).skip(1).map(|tag| names.map(|name| value(tag, name).unwrap())).collect()
}

/// A dam `width` wide with a pond, a load and a crack, and twelve circles that nearly coincide.
fn crowded(width: f64) -> Value {
    let at = |x: f64, y: f64| [x * width, y * width];
    let circle = |n: i32| json!({"circle": {"center": at(0.72, 0.3), "radius": (0.3 + 0.002 * f64::from(n)) * width}});
    json!({
        "section": {
            "ground": [at(0.0, 0.0), at(0.15, 0.0), at(0.45, 0.1), at(0.55, 0.1), at(0.8, 0.0), at(1.0, 0.0)],
            "materials": [{"name": "fill", "unit_weight": 19, "friction_angle": {"mean": 25, "cov": 0.15}}],
            "layers": [{"material": "fill", "bottom": -0.05 * width}],
            "water": {"table": [at(0.4, 0.08), at(0.8, 0.0)]},
            "loads": [{"from": 0.46 * width, "to": 0.54 * width, "pressure": 10}],
            "seismic": {"kh": 0.1},
            "tension_crack": {"depth": 0.01 * width},
        },
        "analysis": {"surfaces": (0..12).map(circle).collect::<Vec<_>>()},
    })
}

#[test]
fn every_surface_has_a_label_and_none_overlap_on_a_dam_or_a_bank() {
    for width in [400.0, 30.0, 3.0] {
        let (job, result) = analysed(crowded(width));
        let svg = section_svg(&job, Some(&result));
        let labels = attributes(&svg, "<rect class=\"label\"", ["x", "y", "width", "height"]);
        let is_apart = result.modes.iter().all(|mode| mode.surface != result.deterministic.surface);
        assert_eq!(labels.len(), result.modes.len() + 1 + usize::from(is_apart), "with the load's and the lowest F's");
        for mode in &result.modes {
            assert!(svg.contains(&format!(">{}: β {}<", mode.rank, figures::index(mode.beta))));
        }
        for (index, a) in labels.iter().enumerate() {
            let is_apart = |b: &[f64; 4]| (0..2).any(|i| a[i] + a[i + 2] < b[i] || b[i] + b[i + 2] < a[i]);
            assert!(labels[..index].iter().all(is_apart), "{a:?} at width {width}");
        }
    }
}

#[test]
fn the_scale_is_true() {
    let svg = section_svg(
        &job(json!({"section": {
            "ground": [[0, 0], [10, 0], [40, 10], [50, 10]],
            "materials": [{"name": "clay", "unit_weight": 19, "cohesion": 30}],
            "layers": [{"material": "clay", "bottom": -5}],
        }})),
        None,
    );
    // 50 m across 800 pixels: the face runs 480 and rises 160.
    assert!(svg.contains("d=\"M72 282L232 282L712 122L872 122\""), "{svg}");
}

#[test]
fn names_stay_text() {
    let name = "<script>&\"\u{1}";
    let text =
        include_str!("../../examples/rail-cutting-storm.json").replace("\"till\"", &json!("<script>").to_string());
    let mut value = example(&text);
    value["analysis"]["sweep"]["values"] = json!([1, 48]);
    let (mut job, result) = analysed(value);
    job.name = Some(name.to_owned());
    let (svg, page) = (section_svg(&job, Some(&result)), report(&job, &result, &ReportOptions::default()));
    for markup in [&svg, &page] {
        assert!(markup.contains("&lt;script&gt;&amp;&quot;") && !markup.contains("<script"));
    }
    assert!(!svg.contains('\u{1}'), "XML forbids it");
    assert!(page.contains("Fragility") && page.contains("rainfall.0.hours"));
}

#[test]
fn the_report_and_the_tables_hold_the_result() {
    let (job, result) = analysed(example(include_str!("../../examples/congress-street.json")));
    let (page, system) = (report(&job, &result, &ReportOptions::default()), result.system.as_ref().unwrap());
    let probabilities = [system.probability_of_failure, system.lower, system.upper].map(figures::probability);
    for expected in probabilities.iter().chain(&result.variables).chain([&result.engine_version]) {
        assert!(page.contains(expected), "{expected}");
    }
    let column = |text: String, name: &str| -> Vec<f64> {
        let mut reader = ::csv::Reader::from_reader(text.as_bytes());
        let at = reader.headers().unwrap().iter().position(|heading| heading == name).unwrap();
        reader.records().map(|row| row.unwrap()[at].parse().unwrap()).collect()
    };
    assert_eq!(column(modes_csv(&result), "beta"), result.modes.iter().flat_map(|mode| mode.beta).collect::<Vec<_>>());
    assert_eq!(column(system_csv(&result), "unimodal_upper"), [system.unimodal.upper]);
    let second: Vec<f64> = result.correlation.iter().flatten().map(|row| row[1]).collect();
    assert_eq!(column(correlation_csv(&result), "2"), second);
}

#[test]
fn the_system_is_shown_as_its_likeliest_mode_and_the_rest() {
    let (job, mut result) = analysed(example(include_str!("../../examples/congress-street.json")));
    result.modes.iter_mut().for_each(|mode| mode.corrected_probability = None);
    result.system.as_mut().unwrap().cov = None;
    let page = report(&job, &result, &ReportOptions::default());
    assert!(page.contains("First-order bounds") && !page.contains("Corrected") && !page.contains("Other surfaces"));

    result.modes[0].corrected_probability = Some(0.2396);
    let system = result.system.as_mut().unwrap();
    (system.probability_of_failure, system.cov) = (0.3874, Some(0.021));
    let page = report(&job, &result, &ReportOptions::default());
    for part in ["Corrected probability", "Mode 1, corrected", ">0.24<", ">0.147<", ">0.387<", "cov 0.021"] {
        assert!(page.contains(part), "{part}");
    }
    let last =
        |text: String| text.lines().take(3).flat_map(|line| line.rsplit(',').next()).collect::<Vec<_>>().join("|");
    assert_eq!(last(modes_csv(&result)), "corrected_probability|0.2396|");
    assert_eq!(last(system_csv(&result)), "cov|0.021");
}

#[test]
fn a_job_with_no_random_variable_is_given_no_probability() {
    let mut value = crowded(30.0);
    value["section"]["materials"][0]["friction_angle"] = json!(25);
    let (job, result) = analysed(value);
    let page = report(&job, &result, &ReportOptions::default());
    assert!(page.contains("No random variable") && !page.contains("Performance level"));
    assert_eq!(system_csv(&result).lines().count(), 1);
}

#[test]
fn the_report_sums_the_chosen_mode_and_sets_a_warning_s_fields_as_code() {
    let mut value = example(include_str!("../../examples/congress-street.json"));
    value["analysis"]["search"] = json!({"max_modes": 2});
    let (job, result) = analysed(value);
    let page = report(&job, &result, &ReportOptions { mode: 1, asset: None });
    assert!(page.contains("Raise <code>max_modes</code> to") && !page.contains('`'));
    let (before, slices) = page.split_once("Slices of mode 2").unwrap();
    assert!(slices.contains(&format!(" = {:.3}</strong>", result.modes[1].factor_of_safety)));
    assert!(before.find("Sign-off") < before.find("Failure modes</h2>"));
}

#[test]
fn figures_are_rounded_as_a_reader_expects() {
    let probabilities = [0.0, 0.23949, 0.00099996, 6.2e-16, 1.0].map(figures::probability);
    assert_eq!(probabilities, ["0", "0.239", "0.001", "6.2×10⁻¹⁶", "1"]);
    assert_eq!([-0.001, -0.5].map(figures::index), ["0.00", "−0.50"]);
    assert_eq!([1200.0, 500_000.25, 0.1 + 0.2].map(figures::given), ["1200", "500000.25", "0.3"]);
}

#[test]
fn the_weak_zone_of_a_field_is_shaded_within_its_material() {
    let (job, result) = analysed(example(include_str!("../../examples/clay-fields.json")));
    let svg = section_svg(&job, Some(&result));
    assert!(
        svg.contains("url(#field-1)") && !svg.contains("field-0") && svg.contains("in soft clay.cohesion"),
        "{svg}"
    );
    assert!(!section_svg(&job, None).contains("field-1"));
    let page = report(&job, &result, &ReportOptions::default());
    assert!(page.contains("Random field") && page.contains("Anywhere in 400 m"));
    assert!(system_csv(&result).contains("cov,over_length_probability_of_failure,over_length_beta"));
}

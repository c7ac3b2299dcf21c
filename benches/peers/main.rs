//! Slipfield's speed and memory beside pyslope and xslope, as a Markdown table. Run it with `scripts/bench-peers`.

mod measure;
#[expect(dead_code, reason = "only the cases' jobs are used here")]
#[path = "../../tests/engine/reference.rs"]
mod reference;

use std::hint::black_box;
use std::process::Command;

use measure::{analysis_seconds, least_seconds, peak_megabytes};
use serde_json::{Value, json};
use slipfield::kernels::Bench;
use slipfield::{Job, Surface};

/// 10 m high at 45°.
const GROUND: [[f64; 2]; 4] = [[-10.0, 5.0], [5.0, 5.0], [15.0, 15.0], [30.0, 15.0]];
const BASE: f64 = -5.0;
/// For xslope, which is five times quicker with this than on the dry slope. pyslope has no ru.
const RU: f64 = 0.2;
/// A shared machine's speed drifts within seconds, so the whole analyses and their peer take so many turns each.
const TURNS: usize = 6;

fn main() {
    if std::env::args().any(|argument| argument == measure::MEMORY) {
        return measure::report_memory();
    }
    let Some(python) = std::env::var_os("SLIPFIELD_PEERS_PYTHON") else {
        return println!("Run scripts/bench-peers, which installs the peers first.");
    };
    let soil = json!({"unit_weight": 18, "cohesion": 18, "friction_angle": 30});
    // A hundred circles that leave the face just above the toe.
    let centres = (0..100).map(|i| [5.2 + 0.3 * f64::from(i / 10), 17.0 + 0.5 * f64::from(i % 10)]);
    let circles: Vec<_> = centres.map(|[x, y]| [x, y, (x - 5.05).hypot(y - 5.05)]).collect();
    let task = merged(&soil, json!({"ground": GROUND, "base": BASE, "ru": RU, "slices": 50, "circles": circles}));
    let ask_peers = || measure::ask(Command::new(&python).arg("benches/peers/peers.py"), &task);
    let peers = ask_peers();

    println!("| Work | Slipfield | Compared with | Ratio | Target | Met |\n|---|---|---|---|---|---|");
    for (method, peer, ru, target) in [("bishop", "pyslope", None, 250.0), ("spencer", "xslope", Some(RU), 2000.0)] {
        let materials = [merged(&soil, json!({"name": "soil", "ru": ru}))];
        let section =
            json!({"ground": GROUND, "materials": materials, "layers": [{"material": "soil", "bottom": BASE}]});
        let job = json!({"section": section, "analysis": {"method": method}});
        let ([ours, factor], [scalar, _]) = (kernel(&job, &circles, true), kernel(&job, &circles, false));
        let [theirs, check] = ["seconds", "factor"].map(|key| number(&peers[format!("{peer}_{method}")][key]));
        assert!((factor / check - 1.0).abs() < 0.005, "the least F by {method} is {factor}, but {peer} finds {check}");
        let work = format!("F of a circle by `{method}`, slicing included");
        row(&work, time(ours), format!("{peer}, {}", time(theirs)), theirs / ours, Target::AtLeast(target));
        row("The same", time(ours), format!("the scalar path, {}", time(scalar)), scalar / ours, Target::None);
    }
    let jobs: Vec<_> = reference::cases("synthetic").into_iter().map(|case| case.job).collect();
    let (mut search, mut times) = (f64::INFINITY, vec![[[f64::INFINITY; 2]; 2]; jobs.len()]);
    for _ in 0..TURNS {
        search = search.min(number(&ask_peers()["pyslope_search"]["seconds"]));
        for (job, least) in jobs.iter().zip(&mut times) {
            let own = [1, 2].map(|threads| analysis_seconds(job, threads));
            least
                .as_flattened_mut()
                .iter_mut()
                .zip(own.as_flattened())
                .for_each(|(least, own)| *least = least.min(*own));
        }
    }
    whole_analyses(search, &jobs, &times);
    random_fields(search);
    features();
    scaling();
}

/// CPU seconds for one circle, and the least F.
fn kernel(job: &Value, circles: &[[f64; 3]], vector: bool) -> [f64; 2] {
    let bench = Bench::new(&Job::from_value(job.clone()).expect("a valid job"), vector).expect("a section");
    let place = |&[x, y, radius]: &[f64; 3]| {
        let surface: Surface = serde_json::from_value(json!({"circle": {"center": [x, y], "radius": radius}})).ok()?;
        bench.place(&surface)
    };
    let placed: Vec<_> = circles.iter().map(|circle| place(circle).expect("a circle that cuts the ground")).collect();
    let (mut workspace, mut least) = (bench.workspace(), f64::INFINITY);
    let [seconds, _] = least_seconds(|| {
        for circle in placed.iter().cycle().take(10_000) {
            least = least.min(workspace.factor_of_safety(black_box(circle)).expect("a factor of safety"));
        }
    });
    [seconds / 10_000.0, least]
}

/// `times` are those of the synthetic `jobs`, on one thread and on two.
fn whole_analyses(search: f64, jobs: &[Value], times: &[[[f64; 2]; 2]]) {
    let against_search = |work: &str, ours: f64, most: f64| {
        row(work, time(ours), format!("a pyslope search, {}", time(search)), ours / search, Target::AtMost(most));
    };
    let bishop = |job: &Value| analysis_seconds(&merged(job, json!({"analysis": {"method": "bishop"}})), 1)[0];
    against_search("Whole analysis of `fast-1-homogeneous`, Bishop", bishop(&homogeneous()), 0.1);
    against_search("Whole analysis, median of the synthetic cases, Bishop", median(jobs.iter().map(bishop)), 0.3);
    against_search("The same with the defaults", median(times.iter().map(|[one, _]| one[0])), 0.3);
    let [one, two] = [0, 1].map(|i| median(times.iter().map(|pair| pair[i][1])));
    let gain = median(times.iter().map(|[one, two]| one[1] / two[1]));
    row(
        "The same on two threads, wall time",
        time(two),
        format!("one thread, {}", time(one)),
        gain,
        Target::AtLeast(1.6),
    );
    let dam = reference::case("water", "duncan-wright-underseepage").job;
    against_search("Whole analysis of a zoned dam with seepage, Bishop", bishop(&dam), 2.0);
    let hazard =
        json!({"variable": "seismic.kh", "return_periods": [[10, 0.04], [1000, 0.2]], "survived": {"value": 0.02}});
    let pairs = jobs.iter().map(|job| {
        let analysis = merged(&job["analysis"], json!({"hazard": hazard}));
        [&merged(job, json!({"analysis": analysis})), job].map(|job| analysis_seconds(job, 1)[0])
    });
    let pairs: Vec<_> = pairs.collect();
    let [annual, plain] = [0, 1].map(|i| median(pairs.iter().map(|pair| pair[i])));
    let ratio = median(pairs.iter().map(|[annual, plain]| annual / plain));
    row(
        "The synthetic cases with a hazard and survival",
        time(annual),
        format!("without, {}", time(plain)),
        ratio,
        Target::AtMost(5.0),
    );
    let peak = jobs.iter().map(peak_megabytes).fold(0.0, f64::max);
    row("Peak memory, worst synthetic case", megabytes(peak), megabytes(30.0), peak / 30.0, Target::AtMost(1.0));
}

/// The reference cases with random fields, as they are and with scales ten times shorter.
fn random_fields(search: f64) {
    let jobs: Vec<_> = reference::cases("fields").into_iter().map(|case| case.job).collect();
    let times: Vec<_> = jobs.iter().map(|job| analysis_seconds(job, 1)[0]).collect();
    let slowest = times.iter().copied().fold(0.0, f64::max);
    for (work, ours, most) in [
        ("Random fields, median of the cases", median(times.iter().copied()), 3.0),
        ("The slowest of them", slowest, 20.0),
    ] {
        row(work, time(ours), format!("a pyslope search, {}", time(search)), ours / search, Target::AtMost(most));
    }
    let shorter = |job: &Value| {
        let mut job = job.clone();
        let soils = job["section"]["materials"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut);
        let fields =
            soils.flat_map(|soil| soil.values_mut()).filter_map(|given| given.get_mut("fluctuation")?.as_object_mut());
        for scale in fields.flat_map(|field| field.values_mut()).filter(|value| value.is_number()) {
            *scale = json!(number(scale) / 10.0);
        }
        job
    };
    let pairs = jobs.iter().zip(&times).map(|(job, &given)| [analysis_seconds(&shorter(job), 1)[0], given]);
    let [short, given] = pairs.max_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1]))).expect("some cases");
    let work = "With scales ten times shorter, the case that grows most";
    row(work, time(short), format!("as given, {}", time(given)), short / given, Target::AtMost(12.0));
    let peak =
        jobs.iter().flat_map(|job| [job.clone(), shorter(job)]).map(|job| peak_megabytes(&job)).fold(0.0, f64::max);
    row("Peak memory, worst of all those", megabytes(peak), megabytes(200.0), peak / 200.0, Target::AtMost(1.0));
}

/// The default analysis of a job with a feature, beside the same job without it.
fn features() {
    let nailed: Value = serde_json::from_str(include_str!("../../examples/nailed-cutting.json")).expect("a job");
    let bare = merged(
        &nailed,
        json!({"section": merged(&nailed["section"], json!({"reinforcement": [], "correlations": []}))}),
    );
    let plain = reference::case("synthetic", "fill-on-soft-clay-1").job;
    let mut shansep = plain.clone();
    for soil in shansep["section"]["materials"].as_array_mut().expect("materials").iter_mut().skip(1) {
        let ratio = json!({"mean": 0.25, "cov": soil["cohesion"]["cov"], "distribution": "lognormal"});
        let pop = 3.0 * number(&soil["cohesion"]["mean"]);
        *soil = json!({"name": soil["name"], "unit_weight": soil["unit_weight"], "shansep": {"ratio": ratio, "exponent": 0.8, "pop": pop}});
    }
    for (work, with, without) in
        [("A cutting with four rows of nails", nailed, bare), ("Fill on SHANSEP clay", shansep, plain)]
    {
        let [ours, theirs] = [with, without].map(|job| analysis_seconds(&job, 1)[0]);
        row(work, time(ours), format!("the plain job, {}", time(theirs)), ours / theirs, Target::AtMost(3.0));
    }
}

fn scaling() {
    let with_section = |changes: Value| {
        let job = homogeneous();
        merged(&job, json!({"section": merged(&job["section"], changes)}))
    };
    let surveyed = |count: u32| {
        let xs = (0..=count).map(|i| -10.0 + 40.0 * f64::from(i) / f64::from(count));
        let ground: Vec<_> = xs.map(|x| [x, x.clamp(5.0, 15.0) + 0.05 * (1.3 * x).sin()]).collect();
        with_section(json!({"ground": ground}))
    };
    let layered = |count: u32| {
        let soil = |i: u32| {
            let cohesion = json!({"mean": 18 + i % 3, "cov": 0.2});
            json!({"name": format!("soil {i}"), "unit_weight": 18, "cohesion": cohesion, "friction_angle": 30})
        };
        let layer =
            |i: u32| json!({"material": format!("soil {i}"), "bottom": 15.0 - 20.0 * f64::from(i) / f64::from(count)});
        let (materials, layers): (Vec<_>, Vec<_>) = (1..=count).map(|i| (soil(i), layer(i))).unzip();
        with_section(json!({"materials": materials, "layers": layers}))
    };
    let with_settings = |analysis: Value| merged(&homogeneous(), json!({"analysis": analysis}));
    let sliced = |count: u32| with_settings(json!({"slices": count}));
    let sampled = |count: u32| {
        let simulation = json!({"method": "monte_carlo", "target_cov": 0.001, "max_samples": count});
        with_settings(json!({"method": "bishop", "simulation": simulation}))
    };
    let families: [(_, _, &dyn Fn(u32) -> Value); 4] = [
        ("ground points", 100, &surveyed),
        ("slices", 50, &sliced),
        ("materials", 3, &layered),
        ("samples", 20_000, &sampled),
    ];
    for (what, count, make) in families {
        let jobs = [make(count), make(10 * count)];
        let compare = |measured: &str, show: fn(f64) -> String, [few, many]: [f64; 2]| {
            let work = format!("{measured} with {} {what}", 10 * count);
            row(&work, show(many), format!("{count} {what}, {}", show(few)), many / few, Target::AtMost(12.0));
        };
        compare("Time", time, jobs.each_ref().map(|job| analysis_seconds(job, 1)[0]));
        compare("Memory", megabytes, jobs.each_ref().map(peak_megabytes));
    }
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

fn row(work: &str, ours: String, theirs: String, ratio: f64, target: Target) {
    let met = |is_met| if is_met { "yes" } else { "**no**" };
    let (target, met) = match target {
        Target::AtLeast(least) => (format!("at least {least}"), met(ratio >= least)),
        Target::AtMost(most) => (format!("at most {most}"), met(ratio <= most)),
        Target::None => (String::new(), ""),
    };
    let decimals = if ratio < 100.0 { 2 } else { 0 };
    println!("| {work} | {ours} | {theirs} | {ratio:.decimals$} | {target} | {met} |");
}

fn time(seconds: f64) -> String {
    if seconds < 1e-3 { format!("{:.2} µs", seconds * 1e6) } else { format!("{:.1} ms", seconds * 1e3) }
}

fn megabytes(size: f64) -> String {
    format!("{size:.1} MB")
}

fn homogeneous() -> Value {
    reference::case("papers", "fast-1-homogeneous").job
}

/// The object with these fields replaced.
fn merged(object: &Value, changes: Value) -> Value {
    Value::Object([object, &changes].into_iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number from the peers")
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

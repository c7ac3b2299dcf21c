use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::{Slip, Solver};
use crate::engine::section::{Slope, State};
use crate::engine::surface::{self, Slices};
use crate::engine::variables::Variables;
use crate::model::{Direction, Job};

/// A section in which every kind of quantity is random.
fn job(method: &str, surface: &Value, random: &mut ChaCha8Rng) -> Job {
    let mut about = |mean: f64| json!({"mean": mean * random.random_range(0.8..1.2), "sd": 0.1 * mean});
    let section = json!({
        "ground": [[-25, 0], [0, 0], [0, 1], [20, 10], [50, 10]],
        "materials": [
            {"name": "fill", "unit_weight": about(19.0), "cohesion": about(8.0), "friction_angle": about(30.0),
             "suction_friction_angle": about(12.0), "max_suction": about(20.0)},
            {"name": "silt", "unit_weight": about(18.0), "cohesion": about(9.0), "tan_friction_angle": about(0.5), "ru": about(0.2)},
            {"name": "clay", "unit_weight": about(17.0), "saturated_unit_weight": about(19.0), "cohesion": about(20.0),
             "friction_angle": about(15.0), "cohesion_gradient": {"rate": about(2.0), "datum": 0}},
        ],
        "layers": [{"material": "fill", "bottom": 5}, {"material": "silt", "bottom": 3}, {"material": "clay", "bottom": -12}],
        "water": {"table": [[0, 0.2], [30, 2.5]], "offset": about(0.4)},
        "loads": [
            {"from": 21, "to": 25, "pressure": about(20.0), "pressure_to": about(30.0)},
            {"from": 8, "to": 12, "pressure": about(10.0), "direction": "normal"},
        ],
        "seismic": {"kh": about(0.06)},
        "tension_crack": {"depth": 1, "water_fraction": 0.5},
        "wetting_front": {"depth": about(2.0), "suction": about(3.0)},
        "model_factor": about(1.0),
    });
    Job::from_value(json!({"section": section, "analysis": {"method": method, "surfaces": [surface]}})).unwrap()
}

fn sliced(job: &Job) -> (Slope, Variables, Slices) {
    let slope = Slope::new(job).unwrap();
    let variables = Variables::new(&job.section, &slope).unwrap();
    let slices = surface::place(&slope, &job.analysis.surfaces[0], Direction::Left).unwrap().slices;
    (slope, variables, slices)
}

#[test]
fn analytic_gradients_match_finite_differences() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let methods =
        ["ordinary", "bishop", "janbu", "janbu_corrected", "spencer", "morgenstern_price", "load_factor", "uplift_van"];
    for (round, method) in methods.into_iter().cycle().take(80).enumerate() {
        let depth = random.random_range(1.5..5.0);
        let surface = match method {
            "ordinary" | "bishop" => None,
            // Its toe is steeper than a passive wedge.
            "uplift_van" => {
                Some(json!({"uplift_van": {"left_center": [-3, 1], "right_center": [8, 20], "tangent": -depth}}))
            }
            _ => (round / methods.len())
                .is_multiple_of(2)
                .then(|| json!({"points": [[-8, 0], [1, -depth], [13, -depth], [22, 2], [29, 10]]})),
        };
        let surface = surface.unwrap_or(json!({"circle": {"center": [7, 20], "radius": 20.0 + depth}}));
        let job = job(method, &surface, &mut random);
        let (slope, variables, slices) = sliced(&job);
        let (mut solver, mut gradient) = (Solver::new(&slope), vec![0.0; variables.len()]);
        let factor = slices.factor(&mut solver, &variables.means).unwrap();
        slices.gradient(&mut solver, &variables, &variables.means, &mut gradient);

        for (i, analytic) in gradient.into_iter().enumerate() {
            let sd = variables.transform.marginals[i].sd();
            let [low, high] = [-1e-4, 1e-4].map(|step| {
                let mut state: State = variables.means.clone();
                state.set(variables.places()[i], state.values[i] + step * sd);
                crate::engine::section::advance_fronts(&slope, &mut state);
                slices.factor(&mut solver, &state).unwrap()
            });
            let (differenced, name) = ((high - low) / 2e-4, &variables.transform.names[i]);
            let allowed = 1e-3 * differenced.abs() + 1e-6 * factor;
            assert!(
                (analytic * sd - differenced).abs() < allowed,
                "{method}, {name}: {} for {differenced}",
                analytic * sd
            );
        }
    }
}

#[test]
fn every_set_of_vector_instructions_gives_the_same_bits() {
    let circle = json!({"circle": {"center": [7, 20], "radius": 23}});
    for method in ["bishop", "spencer"] {
        let job = job(method, &circle, &mut ChaCha8Rng::seed_from_u64(2));
        let (slope, variables, slices) = sliced(&job);
        let baseline = Slope { simd: fearless_simd::Level::baseline(), ..Slope::new(&job).unwrap() };
        let [best, plain] = [&slope, &baseline].map(|slope| slices.factor(&mut Solver::new(slope), &variables.means));
        assert_eq!(best.unwrap().to_bits(), plain.unwrap().to_bits());
    }
}

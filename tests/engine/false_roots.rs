//! Roots of Spencer's equations at which strong soil, slipping backward, drives the slip.

use rayon::prelude::*;
use serde_json::json;
use slipfield::{Error, Job};

use crate::sections;
use crate::support::*;

fn refusal(number: u64, points: &[[f64; 2]]) -> String {
    let job = with(&sections::job(number).1, "/analysis/surfaces", json!([{"points": points}]));
    match slipfield::analyze(&Job::from_value(job).unwrap()) {
        Err(Error::NoSolution(why)) => why,
        other => panic!("{:?}", other.map(|result| first_beta(&result))),
    }
}

/// Janbu's method gives it 2.85, and Morgenstern and Price's 2.92. Spencer's F falls to 1 at a distance of 0.92, if the
/// rock grows stronger.
#[test]
fn a_slip_that_fails_as_the_rock_above_its_seam_grows_stronger_gets_no_index() {
    let on_the_seam = [[0.4689, 0.2733], [0.6213, 0.2779], [13.6318, 3.5377], [14.548, 3.7789], [14.6373, 3.784]];
    let through_the_rock = [[14.7541, 3.8653], [15.6393, 5.9013], [18.0867, 9.2281]];
    let why = refusal(110371, &[&on_the_seam[..], &through_the_rock].concat());
    assert!(why.contains("did not converge"), "{why}");
}

/// Janbu's method gives it 4.0, and the false root 2.2.
#[test]
fn a_slip_that_its_own_fill_drives_is_refused() {
    let in_the_clay = [[-10.8389, 0.0], [1.2908, -12.0595], [4.092, -14.1142], [6.3953, -14.8228], [9.5129, -14.1752]];
    let up_to_the_fill = [[15.1987, -10.5297], [20.1587, -2.1075], [23.4657, -0.0947]];
    let through_it = [[33.5228, -0.0852], [33.8018, 0.1483], [34.1953, 2.3316]];
    let why = refusal(30079, &[&in_the_clay[..], &up_to_the_fill, &through_it].concat());
    assert!(why.contains("false root"), "{why}");
}

#[test]
fn no_mode_of_an_embankment_on_soft_clay_owes_much_to_a_high_cohesion() {
    [80794, 110269].into_par_iter().chain(5300..5308).for_each(|number| {
        let modes = analyze(&sections::named("loaded embankment", number)).modes;
        let alphas = modes.iter().flat_map(|mode| &mode.alpha);
        let cohesions: Vec<_> = alphas.filter(|(name, _)| name.ends_with(".cohesion")).collect();
        assert!(!cohesions.is_empty(), "{number}");
        assert!(cohesions.iter().all(|&(_, &alpha)| alpha < 0.1), "{number}: {cohesions:?}");
    });
}

//! One mode's table of slices, and the sum that gives its F.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::engine;
use crate::model::{Balance, Job, Mode, Slice, SliceTable};
use crate::render::figures::{self, fixed};

/// A heading, the decimals, and the value.
type Column = (&'static str, usize, fn(&Slice) -> f64);

/// Each is left out if it is zero throughout.
const COLUMNS: [Column; 20] = [
    ("#x", 2, |slice| slice.x),
    ("#y", 2, |slice| slice.y),
    ("#b", 3, |slice| slice.width),
    ("#α", 2, |slice| slice.base_angle),
    ("#l", 3, |slice| slice.base_length),
    ("#W", 2, |slice| slice.weight),
    ("#V", 2, |slice| slice.vertical_load),
    ("#H", 2, |slice| slice.horizontal_load),
    ("#Rv", 2, |slice| slice.reinforcement_vertical),
    ("#Rh", 2, |slice| slice.reinforcement_horizontal),
    ("#M", 2, |slice| slice.moment),
    ("#u", 2, |slice| slice.pore_pressure),
    ("#c", 2, |slice| slice.cohesion),
    ("#φ", 2, |slice| slice.friction_angle),
    ("#N′", 2, |slice| slice.normal_force),
    ("#S", 2, |slice| slice.shear_strength),
    ("#E", 1, |slice| slice.interslice_normal),
    ("#X", 1, |slice| slice.interslice_shear),
    ("#Resists", 2, |slice| slice.resisting),
    ("#Drives", 2, |slice| slice.driving),
];

pub(super) fn slices(job: &Job, mode: &Mode) -> Markup {
    html! {
        section.long.slices {
            h2 { "Slices of mode " (mode.rank) }
            @match engine::slice_table(job, mode) {
                Ok(found) => { (sum(&found)) (key(job)) (rows(&found.items)) }
                Err(why) => p { "The sum cannot be shown, since " (why) "." },
            }
        }
    }
}

fn sum(found: &SliceTable) -> Markup {
    let total = |of: fn(&Slice) -> f64| fixed(found.items.iter().map(of).sum(), 2);
    let factors = [(found.correction, "Janbu's correction"), (found.model_factor, "the model factor")];
    html! {
        p {
            strong {
                "F = " (total(|slice| slice.resisting)) " / " (total(|slice| slice.driving))
                @for (factor, name) in factors { @if factor != 1.0 { " × " (fixed(factor, 4)) " (" (name) ")" } }
                " = " (fixed(found.factor_of_safety, 3))
            }
            ", at the means. On each base S = c l + N′ tan φ, and N = N′ + u l. "
            @match (found.balance, found.center) {
                (Balance::Moments, Some([x, y])) => {
                    "Moments are about (" (fixed(x, 3)) ", " (fixed(y, 3)) "), with the middle of a base a toward the "
                    "crest from there and d below. A slice resists with S (d cos α + a sin α), and drives with "
                    "(W + V − Rv) a + (H − Rh) d − M − N (a cos α − d sin α)."
                }
                (Balance::Thrusts, _) => {
                    "On the bar, a slice resists with S and drives with H − Rh. On an arc, its terms are their moments "
                    "about the arc's centre, over the height of that centre above the thrust on the bar."
                }
                _ => { "The forces are horizontal: a slice resists with S cos α, and drives with N sin α + H − Rh." }
            }
        }
    }
}

fn key(job: &Job) -> Markup {
    html! {
        p.note {
            "x, y: the middle of the base. b, l: its width and length. α: its angle, positive where it rises toward the "
            "crest. W: the soil's weight. V, H: loads and water, downward and with the slide. Rv, Rh: reinforcement, "
            "upward and against the slide. M: their moment about the middle of the base. u: pore pressure. c, φ: the "
            "strength as used. N′: effective normal force. S: shear strength. E, X: interslice forces on the side toward "
            "the crest, less still water. Units are " (job.units.length()) ", " (job.units.stress()) ", "
            (figures::force_per_length(job.units)) " and degrees. A column that is zero throughout is left out. The "
            "dashboard and the API have the slices of every mode."
        }
    }
}

fn rows(slices: &[Slice]) -> Markup {
    let is_used = |(_, _, of): &&Column| slices.iter().any(|slice| of(slice).abs() >= 5e-4);
    let columns: Vec<&Column> = COLUMNS.iter().filter(is_used).collect();
    let headings: Vec<&str> = ["Soil"].into_iter().chain(columns.iter().map(|column| column.0)).collect();
    let row = |slice: &Slice| {
        let figures = columns.iter().map(|(_, decimals, of)| html! { (fixed(of(slice), *decimals)) });
        cells![slice.material].into_iter().chain(figures).collect()
    };
    html! { div.wide { (table(&headings, slices.iter().map(row))) } }
}

//! The faults of a hazard curve and of zones.

use super::faults::{Faults, Range};
use crate::model::{Point, Section, Strata, Survived, figure, quoted};

const YEARS: Range = Range { least: 1.0, most: 1e9, is_open: true };
const VALUE: Range = Range::around_zero(1e9);

/// `prefix` is the pointer of the hazard.
pub(super) fn curve(return_periods: &[Point], survived: Option<Survived>, prefix: &str, faults: &mut Faults) {
    for (i, &[years, value]) in return_periods.iter().enumerate() {
        let at = |column| format!("{prefix}/return_periods/{i}/{column}");
        if !(faults.within(at(0), years, YEARS) & faults.within(at(1), value, VALUE)) || i == 0 {
            continue;
        }
        for (column, (own, before)) in [years, value].into_iter().zip(return_periods[i - 1]).enumerate() {
            if own - before <= 1e-9 * before.abs().max(1e-3) {
                faults.add(at(column), format!("must be above the one before, {}", figure(before)));
            }
        }
    }
    if let Some(survived) = survived {
        faults.within(format_args!("{prefix}/survived/value"), survived.value, VALUE);
    }
}

pub(super) fn zones(section: &Section, strata: &Strata, faults: &mut Faults) {
    let [left, right] = strata.extent();
    for (i, zone) in section.zones.iter().enumerate() {
        let [from, to] = zone.extent();
        if to <= left || from >= right {
            let detail = format!("lies off the ground, which runs from x = {} to {}", figure(left), figure(right));
            faults.add(format!("/section/zones/{i}"), detail);
        }
        if zone.name.contains('\0') {
            faults.add(format!("/section/zones/{i}/name"), "must not hold a NUL character");
        } else if section.zones[..i].iter().any(|other| other.name == zone.name) {
            faults.add(
                format!("/section/zones/{i}/name"),
                format!("another zone is already named {}", quoted(&zone.name)),
            );
        }
    }
}

//! State points and state lines, which give the yield stress.

use super::documents::{Documents, Item};
use super::layers::Layers;
use super::soils::Soils;
use crate::convert::conversion::{Draft, Read, unique};
use crate::convert::geometry::{self, at_most};
use crate::model::{Preconsolidation, quoted};

const MAX_STATES: usize = 500;

/// Adds the states of one stage to those of the earlier ones. `index` is that stage's in the job.
pub(super) fn add(
    documents: &Documents,
    (stage, index): (Item, Option<usize>),
    layers: &Layers,
    soils: &mut Soils,
    all: &mut Vec<Preconsolidation>,
    draft: &mut Draft,
) -> Read<()> {
    let given = documents.linked("states", stage, "StateId")?;
    given.refuse_unknown(&["StatePoints", "StateLines"], "the state")?;
    let values = given.list("StateLines").flat_map(|line| line.list("Values")).count();
    at_most(all.len() + given.list("StatePoints").count() + 2 * values, MAX_STATES, "states")?;
    let mut found: Vec<(Item, &str, Preconsolidation)> = Vec::new();
    for point in given.list("StatePoints") {
        let regions: Vec<usize> = layers.positions(point.id("LayerId")).collect();
        if regions.is_empty() || found.iter().any(|(.., known)| known.region == regions.first().copied()) {
            let name = quoted(point.label().unwrap_or_default());
            draft.note(format!("The state point {name} is left out: its layer is gone, or has one already."));
            continue;
        }
        let at = point.get("Point").as_point()?;
        found.extend(
            regions
                .into_iter()
                .map(|region| (point, "Stress", Preconsolidation { region: Some(region), at, ..Default::default() })),
        );
    }
    for line in given.list("StateLines").filter(|line| line.list("Values").next().is_some()) {
        let path = geometry::line(&line.points("Points")?, "a state line")?;
        for value in line.list("Values") {
            let (x, points) = (value.number("X")?, path.points());
            draft.count(2 * points.len())?;
            let plain = Preconsolidation { at: [x, path.y_at(x)], ..Default::default() };
            found.push((value, "Above", Preconsolidation { above: points.to_vec(), ..plain.clone() }));
            found.push((value, "Below", Preconsolidation { below: points.to_vec(), ..plain }));
            if value.is("IsAboveAndBelowCorrelated") {
                soils.ties.tie(["Above", "Below"].map(|side| key(value.id("Id"), side)));
            }
        }
    }
    for (owner, side, mut state) in found {
        let (stress, label) = (owner.get(side), owner.label().unwrap_or("state"));
        let name = if state.region.is_some() { label.to_owned() } else { format!("{label} {}", side.to_lowercase()) };
        (state.name, state.stage) = (unique(&name, |name| all.iter().any(|known| known.name == name)), index);
        match stress.text("StateType") {
            None | Some("Pop") => {
                let pop = soils.values.parameter(stress, "Pop", owner.is("IsProbabilistic"))?;
                soils.ties.add(format!("{}.pop", state.name), &pop, key(owner.id("Id"), side));
                state.pop = Some(pop);
            }
            Some("Ocr") => {
                state.ocr = Some(stress.number("Ocr")?);
                draft.note(format!(
                    "The OCR of {} gives a POP at its point, and that POP holds around it.",
                    quoted(&state.name)
                ));
            }
            Some("YieldStress") => state.yield_stress = Some(stress.number("YieldStress")?),
            Some(other) => return Err(format!("a state that is given by {} is not supported", quoted(other))),
        }
        all.push(state);
    }
    let groups = documents.linked("statecorrelations", stage, "StateCorrelationsId")?;
    let groups = || groups.list("StateCorrelations").filter(|group| group.0["IsFullyCorrelated"] != false);
    at_most(groups().flat_map(|group| group.list("CorrelatedStateIds")).count(), MAX_STATES, "correlated states")?;
    for group in groups() {
        let keys = |id: Item| ["Stress", "Above", "Below"].map(|side| key(id.as_id(), side));
        soils.ties.tie(group.list("CorrelatedStateIds").flat_map(keys));
    }
    Ok(())
}

fn key(id: Option<String>, side: &str) -> String {
    format!("state {} {side}", id.unwrap_or_default())
}

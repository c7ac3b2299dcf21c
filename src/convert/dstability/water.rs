//! A stage's water: head lines and reference lines, or a mesh of pore pressures.

use std::collections::BTreeMap;

use serde_json::Value;

use super::documents::{Documents, Item};
use crate::convert::conversion::{Draft, Read, unique};
use crate::convert::geometry::{self, MAX_ITEMS, at_most};
use crate::convert::mesh;
use crate::model::{Boundary, Line, ReferenceLine, Units, Water, quoted};

/// `None` for a dry stage.
pub(super) fn read(documents: &Documents, stage: Item, ground: &Line, draft: &mut Draft) -> Read<Option<Water>> {
    let water = match stage.text("WaterDefinitionType") {
        None | Some("WaterLines") => lines(documents.linked("waternets", stage, "WaternetId")?, draft)?,
        Some("WaterMesh") => Some(from_mesh(documents.linked("watermeshes", stage, "WaterMeshId")?, ground, draft)?),
        Some(other) => return Err(format!("water that is defined by {} is not supported", quoted(other))),
    };
    Ok(water.map(|water| Water { cap_at_total_stress: true, ..water }))
}

fn lines(net: Item, draft: &mut Draft) -> Read<Option<Water>> {
    net.refuse_unknown(&["UnitWeightWater", "PhreaticLineId", "HeadLines", "ReferenceLines"], "the water")?;
    at_most(net.list("HeadLines").count().max(net.list("ReferenceLines").count()), MAX_ITEMS, "lines of water")?;
    let Some(phreatic) = net.id("PhreaticLineId") else {
        if net.list("ReferenceLines").next().is_some() {
            return Err("reference lines with no phreatic line are not supported".into());
        }
        if net.list("HeadLines").next().is_some() {
            draft.note("No head line is marked as the phreatic line, so the soil is dry.");
        }
        return Ok(None);
    };
    let head_line = |id: &str| {
        let found = net.list("HeadLines").find(|line| line.id("Id").as_deref() == Some(id));
        found.ok_or_else(|| format!("no head line has the id {}", quoted(id)))
    };
    let points = |line: Item, draft: &mut Draft| {
        let points = line.points("Points")?;
        draft.count(points.len())?;
        let what = format!("the line {}", quoted(line.label().unwrap_or_default()));
        geometry::line(&points, &what).map(|line| line.points().to_vec())
    };
    let mut water = Water::at(Boundary::Line(points(head_line(&phreatic)?, draft)?));
    water.unit_weight = net.optional("UnitWeightWater")?;
    let mut names = BTreeMap::from([(phreatic, None)]);
    for reference in net.list("ReferenceLines") {
        let [top, bottom] = ["TopHeadLineId", "BottomHeadLineId"].map(|side| reference.id(side));
        let Some((above, below)) = top.clone().or(bottom.clone()).zip(bottom.or(top)) else {
            draft.note(format!(
                "The reference line {} has no head line, and is left out.",
                quoted(reference.label().unwrap_or_default())
            ));
            continue;
        };
        for id in [&above, &below] {
            if !names.contains_key(id) {
                let line = head_line(id)?;
                let name = unique(line.label().unwrap_or(id), |name| water.lines.contains_key(name));
                water.lines.insert(name.clone(), Boundary::Line(points(line, draft)?));
                names.insert(id.clone(), Some(name));
            }
        }
        let [above, below] = [above, below].map(|id| names[&id].clone());
        water.reference_lines.push(ReferenceLine { line: points(reference, draft)?, above, below });
    }
    Ok(Some(water))
}

fn from_mesh(given: Item, ground: &Line, draft: &mut Draft) -> Read<Water> {
    let (mut nodes, mut waiting) = (Vec::new(), vec![&given.0["Elements"]]);
    while let Some(value) = waiting.pop() {
        match value {
            Value::Object(fields) if fields.contains_key("TotalPorePressure") => {
                let node = Item(value);
                let [x, y] = node.get("Point").as_point().or(node.as_point())?;
                nodes.push([x, y, node.number("TotalPorePressure")?]);
            }
            Value::Object(fields) => waiting.extend(fields.values()),
            Value::Array(items) => waiting.extend(items),
            _ => {}
        }
    }
    // Each node is listed by all of its triangles, which are about six.
    draft.count(nodes.len() / 6)?;
    draft.note("The mesh's nodes are joined into triangles afresh. The phreatic line and any pond are found from their pressures.");
    let weight = given.optional("UnitWeightWater")?.filter(|&weight| weight > 0.0);
    mesh::water(nodes, ground, weight.unwrap_or(Units::Si.water_unit_weight()), true)
}

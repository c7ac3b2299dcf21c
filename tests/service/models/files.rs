//! Model files that are built here, in the layouts that the two programs save.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use serde_json::{Value, json};

/// The members of a zip archive, by name.
pub type Members = BTreeMap<String, Vec<u8>>;

pub fn zip(members: &Members) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The members with one piece of text replaced, wherever it is.
#[track_caller]
pub fn edited(members: &Members, from: &str, to: &str) -> Members {
    let edit = |bytes: &Vec<u8>| std::str::from_utf8(bytes).map_or(bytes.clone(), |text| text.replace(from, to).into());
    let changed: Members = members.iter().map(|(name, bytes)| (name.clone(), edit(bytes))).collect();
    assert!(changed != *members, "there is no {from}");
    changed
}

fn points(points: &[[f64; 2]]) -> Value {
    points.iter().map(|[x, z]| json!({"X": x, "Z": z})).collect()
}

pub const CLAY: [[f64; 2]; 4] = [[-30.0, 0.0], [50.0, 0.0], [50.0, -8.0], [-30.0, -8.0]];
pub const DIKE: [[f64; 2]; 4] = [[-30.0, 0.0], [-30.0, 4.0], [0.0, 4.0], [12.0, 0.0]];
pub const LENS: [[f64; 2]; 4] = [[2.0, -1.0], [9.0, -1.0], [9.0, -2.0], [2.0, -2.0]];

/// A dike in two stages, with a ditch dug in the second. Its calculations are a circle, the same with scatter, and an
/// Uplift-Van search; the old layout has the first alone. `stored` is the circle's F.
pub fn stix(is_old: bool, stored: f64) -> Members {
    let soil = |id: &str, name: &str, weight: f64, models: [&str; 2]| {
        let drained = json!({"Cohesion": 4.0, "FrictionAngle": 30.0, "Dilatancy": 0.0});
        let undrained = json!({
            "ShearStrengthRatio": 0.3, "StrengthIncreaseExponent": 0.8, "ShearStrengthRatioAndShearStrengthExponentCorrelated": true,
            "ShearStrengthRatioStochasticParameter": {"IsProbabilistic": true, "Mean": 0.4, "StandardDeviation": 0.06},
            "StrengthIncreaseExponentStochasticParameter": {"IsProbabilistic": true, "Mean": 0.85, "StandardDeviation": 0.02},
        });
        let [above, below] =
            models.map(|model| if is_old { model.replace("MohrCoulombAdvanced", "CPhi") } else { model.into() });
        let mut soil = json!({
            "Id": id, "Name": name, "IsProbabilistic": name == "Clay", "VolumetricWeightAbovePhreaticLevel": weight,
            "VolumetricWeightBelowPhreaticLevel": weight + 1.0, "ShearStrengthModelTypeAbovePhreaticLevel": above,
            "ShearStrengthModelTypeBelowPhreaticLevel": below,
            "SuTable": {"StrengthIncreaseExponent": 0.7, "SuTablePoints": [{"EffectiveStress": 0, "Su": 5}, {"EffectiveStress": 200, "Su": 70}]},
        });
        let nested = json!({"MohrCoulombAdvancedShearStrengthModel": drained, "SuShearStrengthModel": undrained});
        for parameters in if is_old { vec![drained, undrained] } else { vec![nested] } {
            json_patch::merge(&mut soil, &parameters);
        }
        soil
    };
    let soils = [
        soil("1", "Dike", 18.0, ["MohrCoulombAdvanced", "Su"]),
        soil("2", "Clay", 15.0, ["Su"; 2]),
        soil("3", "Peat", 11.0, ["SuTable"; 2]),
    ];
    let stage = |label: &str, id: &str| {
        json!({
            "Id": label, "Label": label, "GeometryId": "g", "SoilLayersId": "s", "DecorationsId": id, "WaternetId": id, "StateId": id,
            "LoadsId": id, "ReinforcementsId": id,
        })
    };
    let (circle, mut stages) =
        (json!({"Center": {"X": 7.0, "Z": 9.0}, "Radius": 13.0}), [stage("Daily", "a"), stage("Flood", "b")]);
    let layers = [("lens", LENS), ("clay", CLAY), ("dike", DIKE)]
        .map(|(id, corners)| json!({"Id": id, "Points": points(&corners)}));
    let degrees =
        [("lens", 100), ("clay", 20), ("dike", 100)].map(|(id, degree)| json!({"LayerId": id, "Degree": degree}));
    let area = |x: f64, z: f64| json!({"TopLeft": {"X": x, "Z": z}, "Width": 6.0, "Height": 5.0});
    let mut documents = vec![
        ("soils.json", json!({"Soils": soils})),
        ("geometries\\geometry.json", json!({"Id": "g", "Layers": layers})),
        (
            "soillayers/soillayers.json",
            json!({"Id": "s", "SoilLayers": [
                {"LayerId": "dike", "SoilId": "1"}, {"LayerId": "clay", "SoilId": "2"}, {"LayerId": "lens", "SoilId": "3"},
            ]}),
        ),
        ("decorations/decorations.json", json!({"Id": "a", "Excavations": []})),
        (
            "decorations/decorations_1.json",
            json!({"Id": "b", "Excavations": [{"Points": points(&[[13.0, 1.0], [15.0, -1.0], [17.0, -1.0], [19.0, 1.0]])}]}),
        ),
        (
            "waternets/waternets.json",
            json!({"Id": "a", "UnitWeightWater": 9.81, "PhreaticLineId": "p", "HeadLines": [{"Id": "p", "Points": points(&[[0.0, -1.5]])}]}),
        ),
        (
            "waternets/waternets_1.json",
            json!({
                "Id": "b", "UnitWeightWater": 9.81, "PhreaticLineId": "p",
                "HeadLines": [{"Id": "p", "Points": points(&[[-5.0, 3.0], [12.0, -0.5]])}, {"Id": "q", "Label": "Aquifer", "Points": points(&[[0.0, 2.0]])}],
                "ReferenceLines": [{"TopHeadLineId": "q", "BottomHeadLineId": null, "Points": points(&[[0.0, -8.0]])}],
            }),
        ),
        (
            "states/states.json",
            json!({"Id": "a", "StatePoints": [
                {"Id": "sp", "Label": "Boring", "LayerId": "clay", "Point": {"X": 20.0, "Z": -4.0}, "Stress": {"StateType": "Pop", "Pop": 20.0}},
            ], "StateLines": [{"Points": points(&[[-30.0, 0.0], [12.0, 0.0]]), "Values": [
                {"Id": "sl", "Label": "Line", "X": 0.0, "Above": {"StateType": "Pop", "Pop": 15.0}, "Below": {"StateType": "YieldStress", "YieldStress": 90.0}},
            ]}]}),
        ),
        ("states/states_1.json", json!({"Id": "b", "StatePoints": []})),
        ("loads/loads.json", json!({"Id": "a"})),
        (
            "loads/loads_1.json",
            json!({
                "Id": "b", "Trees": [], "Earthquake": {"IsEnabled": false, "VerticalFactor": 0.1},
                "UniformLoads": [{"Start": -4.0, "End": -1.5, "Magnitude": 13.0, "Spread": 30.0, "Consolidations": degrees}],
            }),
        ),
        ("reinforcements/reinforcements.json", json!({"Id": "a"})),
        (
            "reinforcements/reinforcements_1.json",
            json!({"Id": "b", "Nails": [], "ForbiddenLines": [], "Geotextiles": [
                {"Label": "Sheet", "Start": {"X": 10.0, "Z": 0.3}, "End": {"X": -8.0, "Z": 0.3}, "TensileStrength": 40.0, "ReductionArea": 2.0},
            ]}),
        ),
        (
            "calculationsettings/calculationsettings.json",
            json!({"Id": "c", "AnalysisType": "Bishop", "CalculationType": "Deterministic", "ModelFactorMean": 1.05, "Bishop": {"Circle": circle}}),
        ),
        (
            "calculationsettings/calculationsettings_1.json",
            json!({
                "Id": "d", "AnalysisType": "Bishop", "CalculationType": "Probabilistic", "ModelFactorMean": 1.05, "ModelFactorStandardDeviation": 0.033, "Bishop": {"Circle": circle},
            }),
        ),
        (
            "calculationsettings/calculationsettings_2.json",
            json!({"Id": "e", "AnalysisType": "UpliftVanParticleSwarm", "CalculationType": "Design", "UpliftVanParticleSwarm": {
                "SearchAreaA": area(3.0, 15.0), "SearchAreaB": area(11.0, 7.0), "TangentArea": {"TopZ": -3.0, "Height": 4.0},
                "SlipPlaneConstraints": {"IsSizeConstraintsEnabled": true, "MinimumSlipPlaneLength": 3.0, "IsZoneAConstraintsEnabled": true, "XLeftZoneA": -6.0, "WidthZoneA": 3.0},
            }}),
        ),
        (
            "results/bishop/bishopresult.json",
            json!({"Id": "r", "FactorOfSafety": stored, "Circle": circle, "Slices": [{"Ocr": "NaN"}]}),
        ),
    ];
    if is_old {
        json_patch::merge(&mut stages[0], &json!({"CalculationSettingsId": "c"}));
        json_patch::merge(&mut stages[1], &json!({"CalculationSettingsId": "c", "ResultId": "r"}));
        documents.extend([("stages/stage_2.json", stages[0].clone()), ("stages/stage_10.json", stages[1].clone())]);
    } else {
        let calculations = json!([
            {"Label": "Circle", "CalculationSettingsId": "c", "ResultId": "r"},
            {"Label": "Scatter", "CalculationSettingsId": "d", "ResultId": null},
            {"Label": "Search", "CalculationSettingsId": "e"},
        ]);
        documents.push((
            "scenarios/scenario.json",
            json!({"Id": "0", "Label": "Flood", "Stages": stages, "Calculations": calculations}),
        ));
    }
    documents.into_iter().map(|(name, document)| (name.to_owned(), document.to_string().into())).collect()
}

pub const BANK: [[f64; 2]; 6] = [[0.0, 0.0], [0.0, 14.0], [15.0, 14.0], [31.0, 6.0], [45.0, 6.0], [45.0, 0.0]];

/// A bank with three analyses: an anchored one under a piezometric line, the seepage of two time steps in which still
/// water stands at 7 and at 9, and the stability in those. `stored` is the F of the first, and then of each step.
pub fn gsz(stored: [f64; 3]) -> Members {
    let corners: String =
        BANK.iter().zip(1..).map(|([x, y], id)| format!(r#"<Point ID="{id}" X="{x}" Y="{y}"/>"#)).collect();
    let search = r#"<SlipSurface><EntryExit><LeftSideLeftPt X="2" Y="14"/><LeftSideRightPt X="14" Y="14"/><RightSideLeftPt X="29" Y="7"/>
        <RightSideRightPt X="40" Y="6"/></EntryExit><MinimumDepth>0.5</MinimumDepth></SlipSurface>"#;
    let context = |id: u32| {
        format!(
            r#"<Context><AnalysisID>{id}</AnalysisID><GeometryUsesMaterials Len="1"><GeometryUsesMaterial ID="Regions-1" Entry="1"/></GeometryUsesMaterials></Context>"#
        )
    };
    let model = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<GSIData Version="11.07"><Analyses Len="3">
  <Analysis><ID>1</ID><Name>Anchored &amp; loaded</Name><Kind>SLOPE/W</Kind><Method>Spencer</Method><GeometryId>1</GeometryId></Analysis>
  <Analysis><ID>2</ID><Name>Seepage</Name><Kind>SEEP/W</Kind><Method>Transient</Method></Analysis>
  <Analysis><ID>3</ID><Name>Rising</Name><Kind>SLOPE/W</Kind><ParentID>2</ParentID><Method>Bishop</Method><SampleSettings/></Analysis>
</Analyses>
<Contexts>{}{}</Contexts>
<Coordinates><EngCoords UnitSystem="Metric"/></Coordinates>
<Geometries><Geometry><Points>{corners}<Point ID="7"/></Points><Regions><Region><ID>1</ID><PointIDs>1,2,3,4,5,6</PointIDs></Region></Regions></Geometry></Geometries>
<Materials><Material><ID>1</ID><Name>Till</Name><SlopeModel>MohrCoulomb</SlopeModel><StressStrain><UnitWeight>19</UnitWeight>
  <CohesionPrime>8</CohesionPrime><PhiPrime>27</PhiPrime><Rf>0.7</Rf><Cohesion Missing="true"/></StressStrain></Material></Materials>
<Reinforcements><Reinforcement><ID>1</ID><Name>Tie</Name><Spacing>2</Spacing><BondLength>4</BondLength><BondDiameter>0.2</BondDiameter>
  <PulloutResistance>150</PulloutResistance><PulloutReductionFactor>1.5</PulloutReductionFactor><TensileCapacity>900</TensileCapacity></Reinforcement></Reinforcements>
<StabilityItems>
  <StabilityItem><AnalysisID>1</AnalysisID><Entry>
    <DataPoints><DataPoint Number="1" X="0" Y="10"/><DataPoint Number="2" X="45" Y="5"/><DataPoint Number="3" X="23" Y="10"/>
      <DataPoint Number="4" X="5" Y="5"/><DataPoint Number="5" X="8" Y="15"/><DataPoint Number="6" X="14" Y="16"/></DataPoints>{search}
    <PiezometricSurfaces><PiezometricSurface><ID>1</ID><DataPoints><DataPoint>1</DataPoint><DataPoint>2</DataPoint></DataPoints></PiezometricSurface></PiezometricSurfaces>
    <MaterialUsesPiezs><MaterialUsesPiez ID="1" UsesID="1"/></MaterialUsesPiezs>
    <Surcharges><Surcharge><ID>1</ID><Pressure>10</Pressure><DataPoints><DataPoint>5</DataPoint><DataPoint>6</DataPoint></DataPoints></Surcharge></Surcharges>
    <ReinforcementLines><ReinforcementLine ID="1" Reinforcement="1" Point1Id="4" Point2Id="3"/></ReinforcementLines>
    <Seismic Horizontal="0.05" Vertical=""/></Entry></StabilityItem>
  <StabilityItem><AnalysisID>3</AnalysisID><Entry>{search}</Entry></StabilityItem>
</StabilityItems>
<WaterItems>
  <WaterItem><AnalysisID>1</AnalysisID><Entry><ResultInputInfo><Option>PiezoSurface</Option></ResultInputInfo><UnitWaterWeight>9.807</UnitWaterWeight></Entry></WaterItem>
  <WaterItem><AnalysisID>3</AnalysisID><Entry><ResultInputInfo><Option>Parent</Option></ResultInputInfo><UnitWaterWeight>9.807</UnitWaterWeight></Entry></WaterItem>
</WaterItems></GSIData>"#,
        context(1),
        context(3)
    );
    let mut members = Members::from([("bank.xml".to_owned(), model.into())]);
    let mut mesh = b"ply\nformat binary_little_endian 1.0\nelement version 1\nproperty ushort major\nelement node 6\n\
        property double x\nproperty double y\nproperty double z\nend_header\n\x01\xff"
        .to_vec();
    mesh.extend(BANK.iter().flat_map(|&[x, y]| [x, y, 0.0]).flat_map(f64::to_le_bytes));
    members.insert("Seepage/Mesh.ply".into(), mesh);
    for (step, level) in [("000", 7.0), ("001", 9.0)] {
        let rows: String =
            BANK.iter().zip(1..).map(|([_, y], node)| format!("{node},{}\r\n", 9.807 * (level - y))).collect();
        members.insert(format!("Seepage/{step}/node.csv"), format!("Node,PoreWaterPressure\r\n{rows}").into());
    }
    // A circle about (26, 22) from the crest to beyond the toe. Its stored centre is an axis of moments.
    let arc = (0..=20).map(|i| 26.0 - 260f64.sqrt() + (260f64.sqrt() + 68f64.sqrt()) * f64::from(i) / 20.0);
    let arc: String = arc.map(|x| format!("1,{x},{}\n", 22.0 - (324.0 - (x - 26.0) * (x - 26.0)).sqrt())).collect();
    for (folder, factor) in ["Anchored & loaded/001", "Rising/000", "Rising/001"].into_iter().zip(stored) {
        let trials = format!(
            "SlipNum,SlipFOS,SlipCenterX,SlipCenterY,SlipRadiusX\n1,994,0,0,5\n2,{factor},20,30,18\n3,9,20,30,40\n"
        );
        members.insert(format!("{folder}/slip_surface.csv"), trials.into());
        members.insert(format!("{folder}/intercolumn_2.csv"), format!("IntercolumnNum,XZCoord,Y\n{arc}").into());
    }
    members
}

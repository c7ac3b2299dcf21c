//! The portfolio's `register` settings.

use super::*;

fn slopes(settings: Value, text: &str) -> Value {
    read_under(settings, text).unwrap().assets.iter().map(|(_, asset)| json!(asset.slope)).collect()
}

#[test]
fn a_mapped_column_keeps_its_unit() {
    let cases = [
        ("Max Height", "height", "MAX_HEIGHT (ft)"),
        ("Max Height (ft)", "height", "max height (ft)"),
        ("HT_FT", "height", "HT_FT"),
        ("Höhe", "Height (ft)", "Höhe"),
        ("H (max)", "height (ft)", "H (max)"),
    ];
    let text = |header| format!("id;{header};angle;soil\nA;20;30;stiff clay");
    for (name, target, header) in cases {
        assert_eq!(slopes(json!({"columns": {name: target}}), &text(header))[0]["height"], 6.096, "{name}");
    }
    for (target, header) in [("height (m)", "H (ft)"), ("height", "H (fathoms)")] {
        assert!(read_under(json!({"columns": {"H": target}}), text(header)).unwrap_err().contains("not a known unit"));
    }
    let wet = slopes(json!({"columns": {"GW": "water_depth (m bgl)"}}), "id,height,angle,soil,GW\nA,5,30,stiff clay,2");
    assert_eq!(wet[0]["water_depth_crest"], 2.0);
}

#[test]
fn a_mapping_overrules_the_built_in_names() {
    let settings = json!({"columns": {"ELR": "route", "Cohesion": "tag", "water_dept": "tag"}, "id_prefix": "w-"});
    let text = "id,height,angle,soil,Route,ELR,Cohesion,water_dept\n1,5,30,stiff clay,West,MLN1,high,Mains";
    let (id, asset) = &read_under(settings, text).unwrap().assets[0];
    assert_eq!((id.as_str(), asset.route.as_deref()), ("w-1", Some("MLN1")));
    assert_eq!(json!(asset.tags), json!({"Route": "West", "Cohesion": "high", "water_dept": "Mains"}));
}

#[test]
fn values_and_defaults_are_in_the_portfolios_units() {
    let settings = json!({
        "values": {"soil": {"LC": "stiff clay"}, "water_depth": {"Wet": 0.5, "dry": "", "-999": ""}},
        "defaults": {"soil": "glacial till", "gradient": "1V:1H", "surcharge": "1 ksf", "height": 4},
    });
    let text = "id;height (ft);soil;water_depth (ft)\nA;;lc;WET\nB;10;;Dry\nC;10;LC;-999.0\nD;10;LC;5,0";
    let read = slopes(settings.clone(), text);
    let column = |name: &str| read.as_array().unwrap().iter().map(|slope| slope[name].clone()).collect::<Value>();
    assert_eq!(column("water_depth"), json!([0.5, null, null, 1.524]));
    assert_eq!(column("height"), json!([4.0, 3.048, 3.048, 3.048]));
    assert_eq!(column("soil"), json!(["stiff clay", "glacial till", "stiff clay", "stiff clay"]));
    assert_eq!([&read[0]["angle"], &read[0]["surcharge"]], [45.0, 47.8802589803]);
    assert!(warning(&read_under(settings.clone(), text).unwrap(), "defaults_used").contains("soil (rows: 1"));
    assert_eq!(slopes(settings, "id,angle\nA,20")[0]["angle"], 20.0);
}

#[test]
fn a_class_with_no_value_is_not_taken_for_a_sum() {
    let read = |class| {
        let text = format!("id,height,angle,soil,consequence\nA,5,30,stiff clay,{class}");
        read_under(json!({"values": {"consequence": {"3": 1e5}}}), text).map(|read| read.assets[0].1.consequence)
    };
    assert_eq!(read("3.0"), Ok(1e5));
    assert!(read("4").unwrap_err().contains("\"4\" is not among the classes"));
}

#[test]
fn faulty_settings_are_refused_by_place() {
    let settings = json!({
        "columns": {"A/B": "hieght", "E": "easting", "H": "height (kg)"},
        "values": {"colour": {}, "soil": {"LC": "London clay"}},
        "defaults": {"consequence": "High", "id": "A"},
    });
    let pointers = |settings| {
        let faults = Portfolio { register: serde_json::from_value(settings).unwrap(), ..portfolio() }.check();
        faults.into_iter().map(|fault| fault.pointer.replace("/register/", "")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        pointers(settings),
        "columns/A~1B columns/E columns/H values/colour values/soil/LC defaults/consequence defaults/id"
    );
    assert_eq!(pointers(json!({"crs": "EPSG:1", "id_prefix": " "})), "crs id_prefix");
}

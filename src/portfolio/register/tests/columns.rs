//! What particular columns mean.

use super::*;
use crate::portfolio::SlopeType;

#[test]
fn a_depth_of_water_keeps_its_datum() {
    let (toe, crest, ground) = ([Some(1.524), None], [None, Some(1.524)], [Some(1.524); 2]);
    let cases = [
        ("water_depth", "1.524", toe),
        ("Depth to water (ft below the toe)", "5", toe),
        ("Depth to water (m bgl)", "1.524", ground),
        ("Water depth (ft) BGS", "5", ground),
        ("Water depth (b.g.l.) (ft)", "5", ground),
        ("water_depth_ft_bgl", "5", ground),
        ("Groundwater level [mbgl]", "1.524", ground),
        ("Water table below ground level, ft", "5", ground),
        ("water_depth", "5 ft bgl", ground),
        ("Water depth (ft) below crest", "5", crest),
        ("water_depth_crest (ft)", "5", crest),
        ("water_depth", "1.524 m below crest", crest),
    ];
    for (header, cell, depths) in cases {
        let slope = slope_with(header, cell);
        assert_eq!([slope.water_depth, slope.water_depth_crest], depths, "{header} {cell}");
    }
    let slope = json!(assets("id,height,angle,soil,Water depth\n,m,-,,m bgl\nA,5,30,stiff clay,2")[0].1.slope);
    assert_eq!([&slope["water_depth"], &slope["water_depth_crest"]], [2.0, 2.0]);
}

#[test]
fn a_depth_with_no_datum_is_warned_of() {
    let is_warned = |header: &str| {
        let read = read_with(format!("id,height,angle,soil,{header}\nA,5,30,stiff clay,1"), &ImportOptions::default());
        warning(&read.unwrap(), "water_depth_below_toe").contains(header)
    };
    assert!(["Depth to water (m)", "Water depth", "groundwater_depth"].into_iter().all(is_warned));
    assert!(!["water_depth (m)", "Water depth (m below toe)", "Depth to water (m bgl)"].into_iter().any(is_warned));
}

#[test]
fn a_row_of_units_may_repeat_or_deny_the_headers() {
    let read = |units: &str| {
        let text = format!("id,height (m),angle (deg),soil,ru (-)\n{units}\nA,5,30,stiff clay,0.2");
        read_with(text, &ImportOptions::default()).map(|read| read.assets).map_err(|error| error.to_string())
    };
    for units in [",m,-,,-", "-,metres,°,-,[–]", "Units,(m),n/a,text,dimensionless", ",-,-,-,-", ",,degrees,,"] {
        assert_eq!(read(units), read(""), "{units}");
    }
    assert!(read(",ft,,,").unwrap_err().contains("\"m or ft\""));
    assert!(read(",-,30,stiff clay,").unwrap_err().contains("id: is missing"));
}

#[test]
fn a_chainage_is_kept_as_typed() {
    let kept = |typed| json!(asset_with("chainage", typed).unwrap().chainage);
    for typed in ["12.0880", "12.40", "12.00", "0610", "-0.50", "12m 40ch"] {
        assert_eq!(kept(typed), typed);
    }
    assert_eq!([kept("610.0"), kept("12.04"), kept("12,04"), kept("2 990")], [610.0, 12.04, 12.04, 2990.0]);
    assert_eq!(kept("12,40"), "12.40");
}

#[test]
fn any_type_is_taken_and_nothing_of_it_lost() {
    use SlopeType::*;
    let cases = [
        ("Cut", Some(Cutting), false),
        ("Fill", Some(Embankment), false),
        ("Rock Cutting", Some(Cutting), true),
        ("Cut and fill", None, true),
        ("Levee", None, true),
    ];
    for (typed, kind, is_tag) in cases {
        let asset = asset_with("Asset Type", typed).unwrap();
        assert_eq!((json!(asset.tags)["Asset Type"] == typed, asset.slope.unwrap().kind), (is_tag, kind), "{typed}");
    }
}

#[test]
fn a_sum_may_end_in_a_multiple() {
    for typed in ["£250k", "250K", "€0.25m", "0,25 M€", "$0.25 million"] {
        assert_eq!(asset_with("consequence", typed).unwrap().consequence, 250_000.0, "{typed}");
    }
}

#[test]
fn a_rows_own_strength_is_read_in_its_units() {
    assert_eq!(slope_with("c′ (psf)", "100").cohesion, Some(4.78802589803));
    assert_eq!(slope_with("φ' (°)", "24").friction_angle, Some(24.0));
    assert_eq!(slope_with("Unit weight (Mg/m³)", "2").unit_weight, Some(19.6133));
    assert_eq!(slope_with("C", "5").cohesion, None);
    let soft = |cohesion| format!("id,height,angle,soil,cohesion,phi\nA,5,30,soft clay,{cohesion},22");
    assert!(refused(soft("")).contains("row 2 (A), friction_angle: would add to the undrained strength"));
    let read = read_with(soft("2"), &ImportOptions::default()).unwrap();
    assert!(warning(&read, "own_strength_is_certain").contains(": friction_angle (rows: 1"));
}

//! Degrees, grids and geometries.

use super::*;

fn located(settings: Value, header: &str, cells: &str) -> Result<[f64; 2], String> {
    let read = read_under(settings, format!("id|height|angle|soil|{header}\nA|5|30|stiff clay|{cells}\n"))?;
    let location = read.assets[0].1.location.ok_or("nowhere")?;
    Ok([location.lat, location.lon])
}

#[test]
fn degrees_are_read_as_people_write_them() {
    let forms = [
        "53°06'00\"N|8°34'48\"W",
        "53° 06′ 00″ N|8° 34′ 48″ W",
        "N53°6.0'|W008°34,8'",
        "53 06 00 N|8 34 48 W",
        "53:06:00|-8:34:48",
        "53d06m00sN|8d34m48sW",
        "53º06’00’’|−8º34'48''",
        "53.1 N|8.58°W",
        "+53,1|-8,58 deg",
    ];
    for form in forms {
        assert_eq!(located(json!({}), "lat|lon", form), Ok([53.1, -8.58]), "{form}");
    }
    assert_eq!(located(json!({}), "lat|lon (°W)", "0d30m0s|0°30'"), Ok([0.5, -0.5]));
    assert_eq!(located(json!({}), "lat|lon", "0°30'S|-0°30'"), Ok([-0.5, -0.5]));
    for form in ["53°61'|8", "53.5°30'|8", "8°34'W|53°06'N", "53|-8.58 W", "53 1 2 3|8", "north|8"] {
        assert!(located(json!({}), "lat|lon", form).unwrap_err().contains("row 2 (A)"), "{form}");
    }
}

/// The eastings and northings were worked out with PROJ 9.5.1.
#[test]
fn national_grids_agree_with_proj() {
    let cases = [
        (27700, "507686.60|179034.44", 51.5, -0.45),
        (29903, "161198.50|205615.15", 53.1, -8.58),
        (2157, "561157.62|705648.47", 53.1, -8.58),
        (28992, "135321.22|456900.43", 52.1, 5.1),
        (2056, "2604676.04|1194322.89", 46.9, 7.5),
        (2154, "911957.48|6459255.52", 45.2, 5.7),
        (31467, "3478610.35|5551573.05", 50.1, 8.7),
        (25832, "478544.52|5549792.35", 50.1, 8.7),
        (2263, "1011936.49 ft|230754.37 ft", 40.8, -73.9),
        (2193, "1750697.52|5426376.62", -41.3, 174.8),
        (3857, "-955121.23|7001516.68", 53.1, -8.58),
        (4258, "-8.58|53.10", 53.1, -8.58),
    ];
    for (code, cells, lat, lon) in cases {
        let found = located(json!({"crs": format!("EPSG:{code}")}), "Easting|Northing", cells).unwrap();
        assert!((found[0] - lat).hypot(found[1] - lon) < 2e-5, "{code}: {found:?}");
    }
}

#[test]
fn what_is_no_place_on_the_grid_is_refused() {
    for (cells, cause) in [("0|0", "origin"), ("507686|", "northing: is missing"), ("5e9|1e9", "cannot be placed")] {
        let message = located(json!({"crs": "27700"}), "x|y", cells).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn coordinates_that_are_not_used_stay_as_tags() {
    let text = "id,height,angle,soil,lat,lon,Easting,Northing,Shape\nA,5,30,stiff clay,53,-8,1,2,convex";
    for (settings, is_warned) in [(json!({}), true), (json!({"crs": "EPSG:2157"}), false)] {
        let read = read_under(settings, text).unwrap();
        assert_eq!(json!(read.assets[0].1.tags), json!({"Easting": "1", "Northing": "2", "Shape": "convex"}));
        assert_eq!(warning(&read, "no_crs").is_empty(), !is_warned);
    }
}

#[test]
fn a_geometry_gives_its_middle() {
    let forms = [
        "POINT (-8.58 53.1)",
        "PointZ(-8.58 53.1 40)",
        "SRID=4326;MULTIPOINT((-8.58 53.1))",
        "SRID=2157;POINT(561157.62 705648.47)",
        "LINESTRING (-8.6 53.1, -8.59 53.1, -8.56 53.1)",
        "MULTILINESTRING ((0 0, 0 0.001), (-8.58 53, -8.58 53.2))",
        "POLYGON ((-8.6 53, -8.56 53, -8.56 53.2, -8.6 53.2, -8.6 53))",
    ];
    for form in forms {
        assert_eq!(located(json!({}), "WKT", form), Ok([53.1, -8.58]), "{form}");
    }
    assert_eq!(located(json!({}), "WKT", "POINT EMPTY"), Err("nowhere".into()));
    assert!(located(json!({}), "WKT", "POINT (-8,58 53,1)").unwrap_err().contains("is not a geometry"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn degrees_minutes_and_seconds_give_the_angle(tenths in 0u32..90 * 36_000, south: bool, form in 0usize..4) {
        let (degrees, minutes, seconds) = (tenths / 36_000, tenths / 600 % 60, f64::from(tenths % 600) / 10.0);
        let (letter, sign) = if south { ("S", "-") } else { ("N", "") };
        let forms = [
            format!("{degrees}°{minutes:02}'{seconds}\"{letter}"),
            format!("{letter} {degrees} {minutes} {seconds}"),
            format!("{sign}{degrees}:{minutes:02}:{seconds:04.1}"),
            format!("{degrees}d{minutes}m{seconds}s {letter}"),
        ];
        let [lat, _] = located(json!({}), "lat|lon", &format!("{}|1", forms[form])).unwrap();
        let angle = f64::from(tenths) / if south { -36_000.0 } else { 36_000.0 };
        prop_assert!((lat - angle).abs() < 1e-9);
    }
}

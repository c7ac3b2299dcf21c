//! Workbooks and GeoJSON.

use std::io::{Cursor, Write};

use super::*;

const XLS: &[u8] = include_bytes!("../../../../tests/service/registers/formats.xls");

/// A sheet's rows. A cell is text, a number, or its own XML after the `r` attribute if it starts with a space.
fn sheet(csv: &str, merges: &str) -> String {
    let cell = |row: usize, column: usize, text: &str| {
        let content = match text.parse::<f64>() {
            _ if text.is_empty() => return String::new(),
            _ if text.starts_with(' ') => text.to_owned(),
            Ok(number) if !text.starts_with('0') => format!("><v>{number}</v>"),
            _ => format!(" t=\"inlineStr\"><is><t>{text}</t></is>"),
        };
        format!("<c r=\"{}{row}\"{content}</c>", char::from(b'A' + column as u8))
    };
    let row = |(row, line): (usize, &str)| {
        let cells: String = line.split(',').enumerate().map(|(column, text)| cell(row, column, text)).collect();
        format!("<row r=\"{row}\">{cells}</row>")
    };
    format!(
        "<worksheet><sheetData>{}</sheetData>{merges}</worksheet>",
        (1..).zip(csv.lines()).map(row).collect::<String>()
    )
}

/// Style 1 pads to three digits, style 2 is a time, and style 3 a percentage.
fn workbook(sheets: &[String]) -> Vec<u8> {
    workbook_with(sheets, "000", "")
}

/// `format` is that of style 1, and `settings` follow the list of sheets.
fn workbook_with(sheets: &[String], format: &str, settings: &str) -> Vec<u8> {
    let each = |part: fn(usize) -> String| (1..=sheets.len()).map(part).collect::<String>();
    let names = each(|n| format!(r#"<sheet name="Sheet{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(|n| format!(r#"<Relationship Id="r{n}" Type="{OFFICE}/worksheet" Target="worksheets/{n}.xml"/>"#));
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="9"/></cellXfs></styleSheet>"#;
    let root = format!(r#"<Relationship Id="r" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/>"#);
    let mut parts = vec![
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns:r="{OFFICE}"><sheets>{names}</sheets>{settings}</workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".to_owned(), styles.replace("\"000\"", &format!("'{format}'"))),
    ];
    parts.extend((1..).zip(sheets).map(|(n, sheet)| (format!("xl/worksheets/{n}.xml"), sheet.clone())));
    zipped(parts)
}

fn zipped(parts: Vec<(String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_gives_the_same_assets() {
    let formatted = CLEAN.replace("007", " s=\"1\"><v>7</v>").replace("250000", " ><f>5*50000</f><v>250000</v>");
    let sheets = [sheet("Notes\nSee the next sheet", ""), sheet(&format!("Register\n\n{formatted}"), "")];
    assert_eq!(assets(workbook(&sheets)), assets(CLEAN));
}

#[test]
fn a_percentage_is_divided_once() {
    let text = "id,height,angle,soil,ru (%)\nA,5,30,stiff clay, s=\"3\"><v>0.25</v>\nB,5,30,stiff clay,25";
    for (_, asset) in assets(workbook(&[sheet(text, "")])) {
        assert_eq!(asset.slope.unwrap().ru, Some(0.25));
    }
}

#[test]
fn a_cell_merged_down_belongs_to_each_row() {
    let merged = sheet(CLEAN, r#"<mergeCells><mergeCell ref="G2:G3"/></mergeCells>"#);
    assert_eq!(assets(workbook(&[merged]))[1].1.slope.as_ref().unwrap().water_depth, Some(1.524));
}

#[test]
fn what_a_workbook_leaves_in_doubt_is_refused() {
    let changed = |from, to| workbook(&[sheet(&CLEAN.replace("angle", "gradient").replace(from, to), "")]);
    assert!(refused(changed(",45,", ", s=\"2\"><v>0.04305</v>,")).contains("a spreadsheet makes of a gradient"));
    assert!(refused(changed("1.524", " ><f>1+1</f>")).contains("water_depth: holds a formula saved without"));
    assert!(refused(changed("1.524", " t=\"e\"><v>#N/A</v>")).contains("water_depth: holds #N/A"));
    let two = workbook(&[sheet(CLEAN, ""), sheet(&CLEAN.replace("007", "008"), "")]);
    assert!(refused(&two).contains("Sheet1, Sheet2 each hold a register"));
    let options = ImportOptions { sheet: Some("sheet2".into()), ..ImportOptions::default() };
    assert_eq!(read_with(&two, &options).unwrap().assets[0].0, "008");
}

#[test]
fn what_a_number_format_adds_is_read() {
    let formatted = |column: &str, format: &str, number: f64| {
        let text = format!("id,height,angle,soil,{column}\nA,5,30,stiff clay, s=\"1\"><v>{number}</v>");
        json!(assets(workbook_with(&[sheet(&text, "")], format, ""))[0].1)
    };
    for format in ["0%", "0.0%_)", "0.0%;-0.0%;\"-\"", "[Blue]0.00\\ %", "%0", "_(* 0%_);_(* (0%)", "[&lt;1]0%;0"] {
        assert_eq!(formatted("ru (%)", format, 0.25)["slope"]["ru"], 0.25, "{format}");
    }
    for format in ["0\\%", "0\"%\"", "0_%", "0.00E+00", "General"] {
        assert_eq!(formatted("ru (%)", format, 25.0)["slope"]["ru"], 0.25, "{format}");
    }
    assert_eq!(formatted("water_depth", "0.0\" ft\"", -5.0)["slope"]["water_depth"], -1.524);
    assert_eq!(formatted("water_depth", "0\" m bgl\"", 1.25)["slope"]["water_depth_crest"], 1.25);
    assert_eq!(formatted("consequence", "0.0,,\"M\"", 2.5e6)["consequence"], 2.5e6);
    assert_eq!(formatted("chainage", "0.0000", 12.088)["chainage"], "12.0880");
    assert_eq!(formatted("chainage", "0.0", 12.088)["chainage"], 12.088);
}

#[test]
fn a_formula_that_may_not_have_been_worked_out_is_refused_or_named() {
    let saved_as = |value: &str, settings| {
        let text = CLEAN.replace("250000", &format!(" ><f>5*50000</f><v>{value}</v>"));
        read_with(workbook_with(&[sheet(&text, "")], "0", settings), &ImportOptions::default())
    };
    let asks = r#"<calcPr fullCalcOnLoad="true"/>"#;
    assert!(saved_as("0", asks).unwrap_err().to_string().contains("recalculated on load"));
    assert!(warning(&saved_as("250000", asks).unwrap(), "formulas_not_recalculated").contains("cells: 1"));
    assert_eq!(saved_as("0", "<calcPr/>").unwrap().assets[0].1.consequence, 0.0);
    let last_row = format!("{CLEAN} ><f>A1</f>, ><f>B1</f>");
    assert!(refused(workbook(&[sheet(&last_row, "")])).contains("row 4, id: holds a formula saved without"));
}

fn ods(rows: &str) -> Vec<u8> {
    let header =
        ["id", "height", "angle", "soil", "note"].map(|name| format!("<table-cell><p>{name}</p></table-cell>"));
    let content = format!(r#"<body><table name="S"><table-row>{}</table-row>{rows}</table></body>"#, header.concat());
    zipped(vec![("content.xml".to_owned(), content)])
}

#[test]
fn an_ods_sheet_is_unfolded_within_the_limits() {
    let row = |id: &str, note: &str| {
        let twice = r#"<table-cell value-type="float" value="25" number-columns-repeated="2"/>"#;
        let soil = "<table-cell><p>stiff<s/>clay</p></table-cell>";
        format!("<table-row><table-cell {id}</table-cell>{twice}{soil}{note}</table-row>")
    };
    let gap = r#"<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16384"/></table-row>"#;
    let shown = r#"<table-cell value-type="float" value="1234.5"><p>1.234,50 €</p></table-cell>"#;
    let read = assets(ods(&[gap, &row(r#"value-type="float" value="1234"><p>1,234</p>"#, shown)].concat()));
    let asset = json!(read[0].1);
    assert_eq!((read[0].0.as_str(), &asset["tags"]["note"]), ("1234", &json!("1234.50 €")));
    assert_eq!([&asset["slope"]["height"], &asset["slope"]["angle"]], [25.0, 25.0]);
    let error = row(r#"value-type="string" calcext:value-type="error"><p>#REF!</p>"#, "");
    assert!(refused(ods(&[gap, &error].concat())).contains("row 1000002, id: holds #REF!"));
    let wide = r#"<table-cell number-columns-repeated="4000000000"><p>x</p></table-cell>"#;
    assert!(refused(ods(&row("><p>A</p>", wide))).contains("over the limit"));
}

fn features(crs: Value, features: Value) -> String {
    json!({"type": "FeatureCollection", "crs": crs, "features": features}).to_string()
}

#[test]
fn geojson_gives_the_same_assets() {
    let point = |lon: f64, lat: f64| json!({"type": "Point", "coordinates": [lon, lat, 41.5]});
    let first = json!({"name": "Côte Sainte-Hélène", "type": "cutting", "Height (ft)": 20, "angle": "45°",
        "soil": "glacial till", "water_depth": 1.524, "consequence": 2.5e5, "chainage": 1200.5, "Owner": "Réseau"});
    let second = json!({"chainage": "12+340", "name": "Bórd na Móna", "type": "embankment", "Height (ft)": 10.0,
        "angle": 26.5650511771, "soil": "stiff clay", "water_depth": null, "consequence": 1500.5});
    let line = json!({"type": "MultiLineString", "coordinates": [[[-8.25, 53.5], [-8.2, 53.5], [-8.0, 53.5]]]});
    let text = features(
        json!({"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        json!([{"id": "007", "properties": first, "geometry": point(-8.25, 53.125)},
               {"id": "0420", "properties": second, "geometry": line}]),
    );
    let read = read_with(format!("\u{feff}{text}"), &ImportOptions::default()).unwrap();
    assert_eq!(read.assets, assets(CLEAN));
    assert!(warning(&read, "geometry_reduced").contains("rows: 1, the first being 0420"));
    assert!(refused(text.replace("\"45°\"", "95")).contains("/rows/1/angle"));
    assert!(refused(text.replace("\"Owner\"", "\"soil\"")).contains("feature 1 has the property \"soil\" twice"));
    assert!(refused(&text[..text.len() - 9]).contains("not valid GeoJSON"));
    assert_eq!(assets(text.replace("1200.5", "12.0880"))[0].1.chainage, Some(Chainage::Text("12.0880".into())));
}

#[test]
fn geojson_on_a_grid_is_placed_or_warned_of() {
    let feature = json!([{"id": 1, "properties": {"Asset ID": "A", "height": 5, "angle": 30, "soil": "stiff clay"},
        "geometry": {"type": "Point", "coordinates": [561157.62, 705648.47]}}]);
    let named = assets(features(json!({"properties": {"name": "urn:ogc:def:crs:EPSG::2157"}}), feature.clone()));
    assert_eq!((named[0].0.as_str(), json!(named[0].1.location)), ("A", json!({"lat": 53.1, "lon": -8.58})));
    let unnamed = features(Value::Null, feature);
    assert_eq!(read_under(json!({"crs": "EPSG:2157"}), &unnamed).unwrap().assets, named);
    assert!(warning(&read_under(json!({}), &unnamed).unwrap(), "no_crs").contains("register.crs"));
}

#[test]
fn a_web_page_named_xls_is_refused_as_one() {
    assert!(refused("<html><table><tr><td>id</td></tr></table></html>").contains("web page"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_xls_is_refused_or_gives_sound_assets(edits in prop::collection::vec((0..XLS.len(), any::<u8>()), 1..12)) {
        let mut bytes = XLS.to_vec();
        for (at, byte) in edits {
            bytes[at] = byte;
        }
        for (_, asset) in read_with(&bytes, &ImportOptions::default()).map_or(Vec::new(), |read| read.assets) {
            prop_assert_eq!(asset.check(), []);
        }
    }

    #[test]
    fn no_format_changes_a_number(format in "[-0#?.,;_*\\\\\"\\[\\] @x+/]{0,12}", cents in 0u32..100_000_000) {
        let number = f64::from(cents) / 100.0;
        let text = format!("id,height,angle,soil,consequence\nA,5,30,stiff clay, s=\"1\"><v>{number}</v>");
        prop_assert_eq!(assets(workbook_with(&[sheet(&text, "")], &format, ""))[0].1.consequence, number);
    }
}

use std::io::{Cursor, Write};

use proptest::prelude::*;

use super::*;
use crate::model::Units;
use crate::portfolio::tests::portfolio;
use crate::portfolio::{Chainage, Slope};

const CLEAN: &str = "\
id,name,type,height,angle,soil,water_depth,consequence,lat,lon,chainage,Owner
007,Côte Sainte-Hélène,cutting,6.096,45,glacial till,1.524,250000,53.125,-8.25,1200.5,Réseau
0420,Bórd na Móna,embankment,3.048,26.5650511771,stiff clay,,1500.5,53.5,-8.125,12+340,
";

fn read_with(bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Register, Error> {
    import(bytes.as_ref(), "west", &portfolio(), options)
}

fn assets(bytes: impl AsRef<[u8]>) -> Vec<(String, Asset)> {
    read_with(bytes, &ImportOptions::default()).unwrap_or_else(|error| panic!("{error}")).assets
}

fn refused(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, &ImportOptions::default()).expect_err("the register is bad").to_string()
}

/// The asset of a register that has one more column than it must.
fn asset_with(header: &str, cell: &str) -> Result<Asset, String> {
    let angle = if header.to_lowercase().starts_with("gradient") { "" } else { "30" };
    let text = format!("id;height;angle;soil;{header}\n1;5;{angle};stiff clay;{cell}\n");
    read_with(text, &ImportOptions::default())
        .map(|mut read| read.assets.remove(0).1)
        .map_err(|error| error.to_string())
}

fn slope_with(header: &str, cell: &str) -> Slope {
    asset_with(header, cell).unwrap().slope.unwrap()
}

#[test]
fn the_clean_register_is_read_as_written() {
    let read = assets(CLEAN);
    let (id, asset) = &read[0];
    let slope = asset.slope.as_ref().unwrap();
    assert_eq!((id.as_str(), slope.height, slope.angle, slope.water_depth), ("007", 6.096, 45.0, Some(1.524)));
    assert_eq!((asset.consequence, asset.location.unwrap().lon), (250_000.0, -8.25));
    assert_eq!(serde_json::json!(asset.tags), serde_json::json!({"Owner": "Réseau"}));
    assert_eq!(asset.chainage, Some(Chainage::Distance(1200.5)));
    assert_eq!(read[1].1.chainage, Some(Chainage::Text("12+340".into())));
    assert_eq!(read[1].1.slope.as_ref().unwrap().water_depth, None);
    assert_eq!(assets(include_bytes!("../../../examples/register.csv")).len(), 40);
}

#[test]
fn text_as_people_save_it_gives_the_same_assets() {
    let (header, body) = CLEAN.split_once('\n').unwrap();
    let continental = CLEAN.replace(',', ";").replace('.', ",");
    let feet = body.replace("6.096", "20").replace("3.048", "10").replace("1.524", "5");
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\""));
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("6.096", "６．０９６").replace("height", "height（ｍ）"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.lines().map(|line| format!(",{line}\n")).collect(),
        CLEAN.lines().map(quoted).collect(),
        continental.clone(),
        format!("sep=;\n{}", continental.replace("250000", "250.000").replace("1500,5", "1 500,50 €")),
        CLEAN.replace("250000", "\"£250,000\""),
        format!("Earthworks register, 2026\nName: Western route\n\n,,,\n{header}\n\n{body},,,\n\n"),
        CLEAN.replace("\n0420", &format!("\n{header}\n0420")),
        CLEAN.replace("007", "\"=\"\"007\"\"\"").replace("0420", "'0420"),
        CLEAN.replace("glacial till", "GLACIAL  Till").replace("cutting", "Cutting").replace("clay,,", "clay,N/A,"),
        CLEAN.replace("6.096", "20 ft").replace(",45,", ",45°,").replace("-8.25", "−8.25"),
        CLEAN.replace("angle", "gradient").replace(",45,", ",1:1,").replace("26.5650511771", "2H:1V"),
        format!(
            "Asset ID,NAME,Type,Height (m),Slope angle [°],Soil Class,Water Depth,Consequence (£),Latitude,Longitude,Chainage,Owner\n{body}"
        ),
        format!("{}\n{feet}", header.replace("height", "Height (ft)").replace("water_depth", "water_depth_ft")),
        format!("{header}\n,,,(ft),deg,,ft,EUR,,,m,\n{feet}"),
    ];
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let encoded = [
        utf16(u16::to_le_bytes, &format!("\u{feff}{}", CLEAN.replace(',', "\t"))),
        utf16(u16::to_be_bytes, &format!("\u{feff}{CLEAN}")),
        utf16(u16::to_le_bytes, CLEAN),
        encoding_rs::WINDOWS_1252.encode(&continental).0.into_owned(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(assets(&bytes), assets(CLEAN), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_code_page_is_named_and_can_be_overruled() {
    let bytes = encoding_rs::WINDOWS_1252.encode(CLEAN).0;
    let warnings = read_with(&bytes, &ImportOptions::default()).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.message.contains("windows-1252")), "{warnings:?}");
    let options = ImportOptions { encoding: Some("macintosh".into()), ..ImportOptions::default() };
    assert_eq!(read_with(encoding_rs::MACINTOSH.encode(CLEAN).0, &options).unwrap().assets, assets(CLEAN));
    assert!(refused([CLEAN.as_bytes(), &bytes].concat()).contains("not all in one encoding"));
}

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
    let each = |part: fn(usize) -> String| (1..=sheets.len()).map(part).collect::<String>();
    let names = each(|n| format!(r#"<sheet name="Sheet{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(|n| format!(r#"<Relationship Id="r{n}" Type="{OFFICE}/worksheet" Target="worksheets/{n}.xml"/>"#));
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="9"/></cellXfs></styleSheet>"#;
    let root = format!(r#"<Relationship Id="r" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/>"#);
    let mut parts = vec![
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".to_owned(), format!(r#"<workbook xmlns:r="{OFFICE}"><sheets>{names}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".to_owned(), styles.to_owned()),
    ];
    parts.extend((1..).zip(sheets).map(|(n, sheet)| (format!("xl/worksheets/{n}.xml"), sheet.clone())));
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
fn gradients_are_read_the_right_way_up() {
    let forms = ["1:2", "1 : 2", "1V:2H", "2H:1V", "2h:1v", "V1:H2", "1 in 2", "1:2,0", "50%", "1(V):2(H)"];
    let headed = [("Gradient (H:V)", "2:1"), ("Gradient (1 in)", "2"), ("gradient %", "50")];
    for (header, cell) in forms.map(|cell| ("gradient", cell)).into_iter().chain(headed) {
        assert_eq!(slope_with(header, cell).angle, 26.5650511771, "{header} {cell}");
    }
    assert_eq!(slope_with("Gradient (H:V)", "1:2").angle, 63.4349488229);
    assert_eq!(slope_with("gradient", "1:0.5").angle, 63.4349488229);
}

#[test]
fn units_become_the_portfolios() {
    assert_eq!(slope_with("Surcharge (psf)", "1000").surcharge, Some(47.8802589803));
    assert_eq!(slope_with("Surcharge kN/m²", "20").surcharge, Some(20.0));
    assert_eq!(slope_with("ru", "25%").ru, Some(0.25));
    let us = Portfolio { units: Units::Us, ..portfolio() };
    let read = import(CLEAN.replace("height", "height (m)").as_bytes(), "west", &us, &ImportOptions::default());
    assert_eq!(read.unwrap().assets[0].1.slope.as_ref().unwrap().height, 20.0);
}

#[test]
fn what_is_ambiguous_is_refused_by_name() {
    let cases = [
        ("gradient", "2:1", "write 2H:1V or 2V:1H"),
        ("gradient", "2", "either way up"),
        ("gradient", "01:02", "is a time"),
        ("gradient", "1:02:00", "is a time"),
        ("consequence", "1,250", "could be 1250 or 1.25"),
        ("consequence", "5k", "unit that is not known"),
        ("water_depth", "1 2", "is not a number"),
        ("water_depth", "1-2", "is not a number"),
        ("water_depth (fathoms)", "1", "\"fathoms\" is not a known unit"),
        ("Height (ft)", "16", "both give the height"),
        ("water_dept", "1", "looks like water_depth"),
        ("lat", "53.1", "lon: is missing"),
        ("type", "wall", "neither cutting nor embankment"),
        ("name", "a;b", "more cells than the header"),
        ("name", "\"open\n2;5;30;stiff clay;lost", "opens a quote"),
    ];
    for (header, cell, cause) in cases {
        let message = asset_with(header, cell).expect_err(cell);
        assert!(message.contains(cause), "{message}");
    }
    let options = ImportOptions { decimal: Some(DecimalMark::Comma), ..ImportOptions::default() };
    let read = read_with("id;height;angle;soil;consequence\n1;5;30;stiff clay;1,250\n", &options);
    assert_eq!(read.unwrap().assets[0].1.consequence, 1.25);
    assert!(refused(&CLEAN[..CLEAN.len() - 30]).contains("cut short"));
    assert!(refused(CLEAN.replace("height", "tall")).contains("row 1 has no column named height"));
    assert!(refused("").contains("empty"));
    assert!(refused(format!("{CLEAN}Total,,,9.144\n")).contains("is a total"));
}

#[test]
fn every_bad_row_is_listed_with_each_cause() {
    let text = "Title\r\n\r\nid,height,angle,soil\r\nA,-5,95,stiff clay\r\n\r\nB,5,30,stif clay\r\nA,5,,stiff clay\r\n\
                1.2E+11,5,30,stiff clay\r\n";
    let Err(Error::Invalid(faults)) = read_with(text, &ImportOptions::default()) else { panic!("it was accepted") };
    let pointers: Vec<_> = faults.iter().map(|fault| fault.pointer.as_str()).collect();
    assert_eq!(
        pointers,
        ["/rows/4/height", "/rows/4/angle", "/rows/6/soil", "/rows/7/angle", "/rows/7/id", "/rows/8/id"]
    );
    assert!(faults[2].detail.contains("did you mean \"stiff clay\""), "{}", faults[2].detail);
    assert_eq!(faults[4].detail, "row 7 (A), id: is also that of row 4");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_gives_sound_assets(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6)) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        for (_, asset) in read_with(&bytes, &ImportOptions::default()).map_or(Vec::new(), |read| read.assets) {
            prop_assert_eq!(asset.check(), []);
        }
    }

    #[test]
    fn either_decimal_mark_gives_the_number(cents in 0u64..100_000_000_000, comma: bool, gap in prop::sample::select(vec!["", " ", "\u{a0}", "'", "other"])) {
        let (mark, other) = if comma { (",", ".") } else { (".", ",") };
        let digits = (cents / 100).to_string();
        let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let cell = format!("{}{mark}{:02}", groups.join(&gap.replace("other", other)), cents % 100);
        prop_assert_eq!(asset_with("consequence", &cell).map(|asset| asset.consequence), Ok(cents as f64 / 100.0));
    }
}

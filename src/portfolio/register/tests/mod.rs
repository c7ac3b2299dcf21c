mod columns;
mod formats;
mod locations;
mod settings;
mod updates;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::import::Import;
use super::*;
use crate::model::Units;
use crate::portfolio::tests::portfolio;
use crate::portfolio::{Asset, Chainage, Earthwork, Portfolio};

const CLEAN: &str = "\
id,name,type,height,angle,soil,water_depth,consequence,lat,lon,chainage,Owner
007,Côte Sainte-Hélène,cutting,6.096,45,glacial till,1.524,250000,53.125,-8.25,1200.5,Réseau
0420,Bórd na Móna,embankment,3.048,26.5650511771,stiff clay,,1500.5,53.5,-8.125,12+340,
";

fn seeded() -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn read_into(portfolio: &Portfolio, bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Import, Error> {
    Register::open(bytes.as_ref(), "west", portfolio, options)?.import(&Stored::default())
}

fn read_with(bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Import, Error> {
    read_into(&portfolio(), bytes, options)
}

/// Reads for a portfolio with these `register` settings, which must be sound.
fn read_under(settings: Value, bytes: impl AsRef<[u8]>) -> Result<Import, String> {
    let portfolio = Portfolio { register: serde_json::from_value(settings).unwrap(), ..portfolio() };
    assert_eq!(portfolio.check(), []);
    read_into(&portfolio, bytes, &ImportOptions::default()).map_err(|error| error.to_string())
}

/// The message of the warning with this code, or nothing.
fn warning<'a>(import: &'a Import, code: &str) -> &'a str {
    import.warnings.iter().find(|warning| warning.code == code).map_or("", |warning| &warning.message)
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

fn slope_with(header: &str, cell: &str) -> Earthwork {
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
    assert_eq!(assets(include_bytes!("../../../../examples/register.csv")).len(), 40);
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
    let stray = [CLEAN.split("\n0420").next().unwrap_or_default().as_bytes(), b"\xa0"].concat();
    assert!(refused(stray).contains("not all in one encoding"));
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
    let read = read_into(&us, CLEAN.replace("height", "height (m)"), &ImportOptions::default());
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
        ("consequence", "5m", "unit that is not known"),
        ("Consequence (£k)", "£5k", "unit that is not known"),
        ("consequence", "High", "register.values.consequence"),
        ("ru (%)", "0.25", "write 25% or 0.25%"),
        ("water_depth (m AOD)", "51", "not a known unit"),
        ("friction angel", "25", "looks like friction_angle"),
        ("unit weight", "1.9", "check its unit"),
        ("water_depth", "1 2", "is not a number"),
        ("water_depth", "1-2", "is not a number"),
        ("water_depth (fathoms)", "1", "\"fathoms\" is not a known unit"),
        ("Height (ft)", "16", "both give the height"),
        ("water_dept", "1", "looks like water_depth"),
        ("lat", "53.1", "lon: is missing"),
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
    #![proptest_config(seeded())]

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

//! Imports over assets that are stored.

use super::*;

const MERGE: ImportOptions =
    ImportOptions { merge: true, skip_faulty: false, encoding: None, decimal: None, sheet: None };

fn read_over(earlier: &[(String, Asset)], text: &str, options: &ImportOptions) -> Result<Import, Error> {
    let with_consequence = earlier.iter().filter(|(_, asset)| asset.consequence != 1.0).count();
    let with_default = earlier.len() - with_consequence;
    let stored = Stored { assets: earlier.iter().cloned().collect(), with_consequence, with_default };
    Register::open(text.as_bytes(), "west", &portfolio(), options)?.import(&stored)
}

#[test]
fn an_import_names_what_it_erases() {
    let read = read_over(&assets(CLEAN), "id,height,angle,soil\n007,6,45,glacial till", &ImportOptions::default());
    let read = read.unwrap();
    for name in ["name", "type", "water_depth", "consequence", "location", "chainage", "the tag \"Owner\""] {
        assert!(warning(&read, "fields_erased").contains(&format!(" {name} (rows: 1, the first being 007)")), "{name}");
    }
    assert_eq!(warning(&read_over(&assets(CLEAN), CLEAN, &ImportOptions::default()).unwrap(), "fields_erased"), "");
}

#[test]
fn a_default_erases_a_stored_value_unless_it_is_merged() {
    let register = serde_json::from_value(json!({"defaults": {"consequence": 5}})).unwrap();
    let portfolio = Portfolio { register, ..portfolio() };
    let stored = Stored { assets: assets(CLEAN).into_iter().collect(), with_consequence: 2, with_default: 0 };
    let read = |options| {
        let register = Register::open(b"id,height,angle,soil\n007,6,45,glacial till", "west", &portfolio, options);
        let read = register.unwrap().import(&stored).unwrap();
        (read.assets[0].1.consequence, warning(&read, "fields_erased").contains("consequence"))
    };
    assert_eq!([&ImportOptions::default(), &MERGE].map(read), [(5.0, true), (250_000.0, false)]);
}

#[test]
fn a_merge_changes_only_the_files_columns() {
    let read =
        read_over(&assets(CLEAN), "Asset,West\nid,height,water_depth,Owner\n007,9,,\n0420,4,2,CIÉ", &MERGE).unwrap();
    let edited = CLEAN.replace("6.096", "9").replace("1.524", "").replace("Réseau", "").replace("3.048", "4");
    assert_eq!(read.assets, assets(edited.replace("clay,,", "clay,2,").replace("340,", "340,CIÉ")));
    assert!(warning(&read, "fields_erased").contains("water_depth (rows: 1"));
    let message = read_over(&assets(CLEAN), "id,height\nnew,9", &MERGE).unwrap_err().to_string();
    assert!(message.contains("row 2 (new), soil: is missing, and no stored asset"), "{message}");
}

#[test]
fn a_consequence_is_unknown_only_beside_those_that_are_known() {
    let is_unknown = |earlier: &[(String, Asset)], ids: &[&str]| {
        let rows: String = ids.iter().map(|id| format!("{id},5,30,stiff clay\n")).collect();
        let read = read_over(earlier, &format!("id,height,angle,soil\n{rows}"), &ImportOptions::default()).unwrap();
        read.assets[0].1.known_consequence().is_none()
    };
    assert!(is_unknown(&assets(CLEAN), &["new"]) && is_unknown(&assets(CLEAN), &["007"]));
    assert!(!is_unknown(&[], &["new"]) && !is_unknown(&assets(CLEAN), &["007", "0420"]));
}

#[test]
fn consequences_for_some_assets_warn_of_the_others() {
    let earlier = assets("id,height,angle,soil\nA,5,30,stiff clay\nB,5,30,stiff clay");
    let left = |text| warning(&read_over(&earlier, text, &MERGE).unwrap(), "default_consequence_left").to_owned();
    assert!(left("id,consequence\nA,5000").contains("assets: 1"));
    assert_eq!(left("id,consequence\nA,5000\nB,"), "");
}

#[test]
fn ids_that_a_program_took_for_real_numbers_find_their_assets() {
    let text = |ids: [&str; 2]| format!("id,height,angle,soil\n{},5,30,stiff clay\n{},5,30,stiff clay", ids[0], ids[1]);
    let ids = |earlier: &[(String, Asset)], typed| {
        let read = read_over(earlier, &text(typed), &ImportOptions::default()).unwrap();
        read.assets.into_iter().map(|(id, _)| id).collect::<Vec<_>>()
    };
    assert_eq!(ids(&[], ["1.0", "2.0"]), ["1", "2"]);
    assert_eq!(ids(&[], ["1.0", "1.1"]), ["1.0", "1.1"]);
    assert_eq!(ids(&assets(text(["1.0", "1.1"])), ["1.0", "2.0"])[0], "1.0");
}

#[test]
fn skipping_leaves_out_every_row_in_doubt_and_no_other() {
    let options = ImportOptions { skip_faulty: true, ..ImportOptions::default() };
    let flat: String = (0..10_050).map(|n| format!("flat{n},0,0,stiff clay\n")).collect();
    let text = format!("id,height,angle,soil\nA,5,30,stiff clay\nA,9,30,stiff clay\n{flat}B,5,30,stiff clay");
    let read = read_with(text, &options).unwrap();
    assert_eq!((read.assets.len(), read.assets[0].0.as_str(), read.skipped), (1, "B", 10_052));
    assert_eq!((read.faults[0].detail.as_str(), read.faults.len()), ("row 2 (A), id: is also that of row 3", 10_000));
    assert!(warning(&read, "rows_skipped").contains("10052); the first"));
    assert!(read_with("id,height,angle,soil\nA,5,30,chalk", &options).unwrap_err().to_string().contains("chalk"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn merging_any_of_a_registers_own_columns_changes_nothing(kept in prop::collection::vec(any::<bool>(), 12)) {
        // The name makes a second column, and lon goes with lat.
        let is_kept = |(index, _): &(usize, &str)| *index < 2 || kept[if *index == 9 { 8 } else { *index }];
        let cut = |line: &str| line.split(',').enumerate().filter(is_kept).map(|(_, cell)| format!("{cell},")).collect::<String>() + "\n";
        let read = read_over(&assets(CLEAN), &CLEAN.lines().map(cut).collect::<String>(), &MERGE).unwrap();
        prop_assert_eq!(warning(&read, "fields_erased"), "");
        prop_assert_eq!(read.assets, assets(CLEAN));
    }
}

//! Registers as owners keep them. The files in `registers/` are invented, and go with `examples/portfolio.json`.

use serde_json::{Value, json};

use crate::harness::{Database, Reply, Server, file, on_each_store};
use crate::samples::quick_job;

const WEST: &str = "/v1/portfolios/west";

/// Creates or replaces `west`, with these `register` settings.
fn set_up(server: &Server, register: Value) {
    let mut portfolio: Value = serde_json::from_str(&file("examples/portfolio.json")).unwrap();
    (portfolio["register"], portfolio["hazard"]) = (register, Value::Null);
    let reply = server.put(WEST, portfolio);
    assert!(reply.status < 300, "{}", reply.text);
}

fn west(database: &Database) -> Server {
    let server = database.serve(&[]);
    set_up(&server, json!({}));
    server
}

/// `name` may end in a query.
fn import(server: &Server, name: &str) -> Reply {
    let (name, query) = name.split_once('?').unwrap_or((name, ""));
    let bytes = std::fs::read(format!("{}/tests/service/registers/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    server.send("POST", &format!("{WEST}/import?{query}"), &[], &bytes)
}

fn asset(server: &Server, id: &str) -> Value {
    server.get(&format!("/v1/assets/{id}")).json(200)
}

fn warning<'a>(report: &'a Value, code: &str) -> &'a str {
    let found = report["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code);
    found.map_or("", |warning| warning["message"].as_str().unwrap())
}

/// The run that assessed every asset, and the ranking after it.
fn assess(server: &Server) -> (String, Vec<Value>) {
    let run = server.post(&format!("{WEST}/runs"), "").location();
    let run = server.once(&run, "succeeded");
    assert_eq!(run["failed"], 0);
    (run["id"].as_str().unwrap().to_owned(), server.list(&format!("{WEST}/ranking?limit=1")))
}

fn assessed_section(server: &Server, item: &Value) -> Value {
    server.get(&format!("/v1/jobs/{}/input", item["job"].as_str().unwrap())).json(200)["section"].take()
}

/// `formats` is one workbook as LibreOffice saves it in each format. xlwt and odfpy wrote the unsaved formulas.
#[test]
fn workbooks_are_read_as_they_show_or_refused() {
    on_each_store(|database| {
        let server = west(database);
        import(&server, "percent-formats.xlsx").json(200);
        assert_eq!(["P1", "P2"].map(|id| asset(&server, id)["slope"]["ru"].clone()), [0.25, 0.25]);
        import(&server, "formulas-saved-as-zero.xlsx").problem(422, "asks to be recalculated on load");
        import(&server, "row-of-unsaved-formulas.xlsx").problem(422, "row 3, id: holds a formula saved without");
        for name in ["unsaved-formula.xls", "unsaved-formula.ods"] {
            import(&server, name).problem(422, "row 2 (A), water_depth: holds a formula saved without");
        }

        let shown = "id,name,height,gradient,soil,ru,water_depth,consequence,chainage,inspected,flag\n\
                     007,Côte & <Móna>,6.096,1:2,glacial till,0.25,1.5,250000,12.0880,2025-01-17,\n\
                     042,Two  spaces,4.25,1:1.5,stiff clay,0.125,1.5,1500.5,12.4000,2025-10-04,tall\n";
        server.post(&format!("{WEST}/import"), shown).json(200);
        for name in ["formats.xlsx", "formats.xls", "formats.ods"] {
            let report = import(&server, name).json(200);
            assert_eq!([&report["total"], &report["unchanged"]], [2, 2], "{name}: {}", asset(&server, "007"));
        }
    });
}

#[test]
fn a_depth_of_water_is_analysed_from_its_datum() {
    on_each_store(|database| {
        let server = west(database);
        let report = import(&server, "depth-to-water.csv?dry_run=true").json(200);
        assert!(warning(&report, "water_depth_below_toe").contains("\"Depth to water (m)\" (rows: 2"), "{report}");

        import(&server, "depth-below-ground.csv").json(200);
        let item = &assess(&server).1[0];
        let section = assessed_section(&server, item);
        let heights = |line: &Value| line.as_array().unwrap().iter().map(|point| point[1].clone()).collect::<Value>();
        assert_eq!(heights(&section["ground"]), json!([0.0, 0.0, 8.0, 8.0]));
        assert_eq!(heights(&section["water"]["table"]), json!([-1.0, -1.0, 7.0, 7.0]));
        assert!(item["probability_of_failure"].as_f64() > Some(0.1), "{item}");
    });
}

#[test]
fn a_rows_own_strength_is_analysed_with_its_soils_cov() {
    on_each_store(|database| {
        let server = west(database);
        import(&server, "own-strength.csv").json(200);
        let soil = &assessed_section(&server, &assess(&server).1[0])["materials"][0];
        assert_eq!(soil["cohesion"], json!({"mean": 1.0, "cov": 0.35, "distribution": "lognormal"}));
        assert_eq!(soil["friction_angle"], json!({"mean": 18.0, "cov": 0.1, "distribution": "lognormal"}));
        assert_eq!(soil["unit_weight"], 20.0);
    });
}

#[test]
fn an_asset_with_no_consequence_ranks_first_until_it_has_one() {
    on_each_store(|database| {
        let server = west(database);
        assert!(warning(&import(&server, "blank-consequence.csv").json(200), "no_consequence").contains("unknown"));
        let (run, items) = assess(&server);
        for items in [&items, &server.list(&format!("{WEST}/ranking?limit=1&run={run}"))] {
            let first = ["asset", "status", "risk", "consequence"].map(|name| &items[0][name]);
            assert_eq!(json!(first), json!(["failing", "current", null, 1.0]));
            assert!(items.len() == 2 && items[0]["probability_of_failure"].as_f64() > Some(0.5));
        }
        let sum = server.get(&format!("{WEST}/summary")).json(200)["risk"].as_f64().unwrap();
        assert!((sum / items[1]["risk"].as_f64().unwrap() - 1.0).abs() < 1e-9);
        assert_eq!(database.query("SELECT asset_id FROM rankings WHERE run_id = '' AND risk IS NULL"), ["failing"]);

        server.post(&format!("{WEST}/import"), "id,height,angle,soil\nlater,5,30,stiff clay\n").json(200);
        assert_eq!(asset(&server, "later")["consequence_unknown"], true);

        let mut failing = asset(&server, "failing");
        failing["consequence"] = json!(2);
        server.put("/v1/assets/failing", failing).json(200);
        let item = server.list(&format!("{WEST}/ranking?status=current")).pop().unwrap();
        assert_eq!(item["risk"], 2.0 * items[0]["probability_of_failure"].as_f64().unwrap());
    });
}

#[test]
fn chainages_types_units_and_places_are_kept() {
    on_each_store(|database| {
        let server = west(database);
        assert_eq!(import(&server, "types.csv").json(200)["created"], 6);
        assert_eq!(asset(&server, "A2")["tags"], json!({"Asset Type": "Levee"}));
        assert_eq!(import(&server, "units-row.csv").json(200)["created"], 2);
        import(&server, "chainage.csv").json(200);
        let csv = server.get(&format!("{WEST}/ranking?format=csv")).text;
        let chainages: Vec<&str> = csv.lines().skip(1).filter_map(|line| line.split(',').nth(16)).collect();
        assert_eq!(chainages, ["610", "2990", "12.0880", "12.1100", "12m 40ch", "12+340", "12.40", "12.04"]);
        for name in ["degrees-minutes.csv", "wkt.csv"] {
            import(&server, name).json(200);
            assert_eq!(asset(&server, "A1")["location"], json!({"lat": 53.1, "lon": -8.58}), "{name}");
        }
        let properties = json!({"id": "A1", "height": 6, "angle": 28, "soil": "stiff clay"});
        let feature = json!({"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [-8.58, 53.1]}});
        assert_eq!(server.post(&format!("{WEST}/import"), feature).json(200)["unchanged"], 1);
    });
}

#[test]
fn owners_layouts_are_imported_through_the_settings() {
    on_each_store(|database| {
        let server = west(database);
        import(&server, "consequence-words.csv").problem(422, "register.values.consequence");
        import(&server, "railway.csv").problem(422, "register.columns");
        let settings = json!({
            "columns": {
                "Geology": "soil", "Start Mileage": "chainage",
                "Geotechnical Asset ID": "id", "Max Height (m)": "height", "Max Slope Angle": "angle",
                "Geology Code": "soil", "Road": "route", "Start Easting": "easting", "Start Northing": "northing",
            },
            "values": {
                "soil": {"London Clay Formation": "stiff clay", "Alluvium": "soft clay", "LC": "stiff clay", "MGR": "compacted fill"},
                "consequence": {"High": 1e6},
            },
            "defaults": {"consequence": 5e4},
            "crs": "EPSG:27700",
        });
        set_up(&server, settings.clone());
        assert_eq!(server.get(WEST).json(200)["register"], settings);
        import(&server, "consequence-words.csv").json(200);
        assert_eq!(["A1", "A2"].map(|id| asset(&server, id)["consequence"].clone()), [1e6, 2.5e5]);

        // The places are those that PROJ 9.5.1 gives.
        let owners = [
            ("railway.csv", "row 4 (100233), soil", "100231", [51.507_417, -0.456_313], "Western"),
            ("highway.csv", "row 3 (51235), height: is 0", "51234", [51.410_162, -0.977_670], "M4"),
        ];
        for (name, fault, id, [lat, lon], route) in owners {
            let refusal = import(&server, name).problem(422, fault);
            let report = import(&server, &format!("{name}?skip_faulty=true")).json(200);
            assert_eq!([&report["total"], &report["created"], &report["skipped"]], [3, 2, 1]);
            assert_eq!(report["errors"], refusal["errors"]);
            let asset = asset(&server, id);
            let read = [&asset["slope"]["soil"], &asset["consequence"], &asset["route"]];
            assert_eq!(json!(read), json!(["stiff clay", 5e4, route]));
            let off = |name: &str, right: f64| asset["location"][name].as_f64().unwrap() - right;
            assert!(off("lat", lat).hypot(off("lon", lon)) < 2e-6, "{asset}");
        }
    });
}

#[test]
fn a_merge_keeps_what_a_plain_import_says_it_erases() {
    on_each_store(|database| {
        let server = west(database);
        import(&server, "units-row.csv").json(200);
        server.put("/v1/assets/surveyed", json!({"portfolio": "west", "job": quick_job(10.0)})).json(201);
        let mut expected = [asset(&server, "0107"), asset(&server, "surveyed")];
        let text = "id,height,angle,soil,consequence\n0107,5,29,compacted fill,7\nsurveyed,5,29,stiff clay,8\n";
        let plain = server.post(&format!("{WEST}/import?dry_run=true"), text).json(200);
        assert!(warning(&plain, "fields_erased").contains("water_depth (rows: 1, the first being 0107)"), "{plain}");
        assert!(warning(&plain, "job_replaced").contains("merge=true"));

        let merged = server.post(&format!("{WEST}/import?merge=true"), text).json(200);
        assert!(warning(&merged, "fields_erased").is_empty() && warning(&merged, "job_kept").contains("surveyed"));
        expected[0]["slope"]["height"] = json!(5.0);
        (expected[0]["consequence"], expected[1]["consequence"]) = (json!(7.0), json!(8.0));
        assert_eq!([asset(&server, "0107"), asset(&server, "surveyed")], expected);
    });
}

#[test]
fn an_id_of_another_portfolio_is_refused_with_a_remedy_that_works() {
    on_each_store(|database| {
        let server = west(database);
        server.put("/v1/portfolios/east", "{}").json(201);
        server.put("/v1/assets/A2", json!({"portfolio": "east", "job": quick_job(10.0)})).json(201);
        let problem = import(&server, "types.csv?merge=true").problem(422, "register.id_prefix");
        assert!(problem["detail"].as_str().unwrap().contains("row 3 (A2), id: belongs to another portfolio, \"east\""));
        assert_eq!(import(&server, "types.csv?skip_faulty=true").json(200)["created"], 5);
        set_up(&server, json!({"id_prefix": "west-"}));
        assert_eq!(import(&server, "types.csv").json(200)["created"], 6);
        assert_eq!(["A2", "west-A2"].map(|id| asset(&server, id)["portfolio"].clone()), ["east", "west"]);
    });
}

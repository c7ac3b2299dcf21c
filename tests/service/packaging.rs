//! The files that ship beside the code.

use serde_json::Value;

use crate::harness::{Database, file, output_of, slipfield};

#[test]
fn the_openapi_file_is_what_the_code_gives() {
    let printed = output_of(slipfield().arg("openapi"));
    assert!(printed == file("openapi/openapi.json"), "run: cargo run -- openapi > openapi/openapi.json");
    let document: Value = serde_json::from_str(&printed).unwrap();
    for reference in printed.split("\"$ref\": \"#").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(document.pointer(reference).is_some(), "{reference} is not defined");
    }
}

#[test]
fn the_examples_of_the_openapi_document_are_accepted() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let document = server.get("/openapi.json").json(200);
    let example = |name: &str| &document["components"]["schemas"][name]["examples"][0];
    server.post("/v1/jobs", example("Job")).json(202);
    server.put("/v1/portfolios/western", example("Portfolio")).json(201);
    server.put("/v1/assets/C-041", example("Asset")).json(201);
}

#[test]
fn both_stores_have_the_same_schema() {
    let Some(postgres) = Database::postgres() else { return };
    let sqlite = Database::sqlite();
    [&postgres, &sqlite].iter().for_each(|database| drop(output_of(&mut database.command(&["keys", "list"]))));
    let shared =
        "tab NOT LIKE 'river%' AND tab NOT LIKE 'sqlite%' AND tab NOT IN ('_sqlx_migrations', 'tally', 'tallies')";
    let names = |database: &Database, names: &str| {
        let mut names = database.query(&format!("SELECT tab || ' ' || part FROM ({names}) AS names WHERE {shared}"));
        names.sort();
        names
    };
    let in_postgres = "SELECT table_name AS tab, column_name AS part FROM information_schema.columns \
                       WHERE table_schema = 'public' UNION SELECT tablename, indexname FROM pg_indexes \
                       WHERE schemaname = 'public' AND indexname NOT LIKE '%key'";
    let in_sqlite = "SELECT t.name AS tab, c.name AS part FROM sqlite_schema t, pragma_table_xinfo(t.name) c \
                     UNION SELECT tbl_name, name FROM sqlite_schema WHERE type = 'index' AND sql IS NOT NULL";
    assert_eq!(names(&postgres, in_postgres), names(&sqlite, in_sqlite));
}

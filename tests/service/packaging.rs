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
    let statements = |store: &str| {
        let text = file(&format!("migrations/{store}/0001_schema.sql"));
        text.lines().filter(|line| !line.trim_start().starts_with("--")).collect::<Vec<_>>().join("\n")
    };
    let types = [(" COLLATE \"C\"", ""), ("TIMESTAMPTZ", "TEXT"), ("DOUBLE PRECISION", "REAL"), ("BIGINT", "INTEGER")];
    let translated = types.iter().fold(statements("postgres"), |text, (from, to)| text.replace(from, to));
    assert_eq!(translated, statements("sqlite"));
}

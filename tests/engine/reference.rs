//! The files of `tests/cases`. The verification page is made from the same code.

use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
pub struct Case {
    #[serde(skip)]
    pub name: String,
    pub title: String,
    pub source: String,
    /// For a table of modes, the request for its bounds.
    #[serde(alias = "request")]
    pub job: Value,
    pub expect: Vec<Expectation>,
}

#[derive(Deserialize)]
pub struct Expectation {
    #[serde(default)]
    pub analysis: Map<String, Value>,
    pub path: String,
    #[serde(default)]
    pub basis: String,
    #[serde(alias = "best_known")]
    pub value: Option<f64>,
    rel: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
}

/// Every case of a folder, in order of name.
pub fn cases(folder: &str) -> Vec<Case> {
    let files = std::fs::read_dir(format!("tests/cases/{folder}")).expect("a folder of cases");
    let mut names: Vec<_> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names.iter().filter_map(|name| name.strip_suffix(".json")).map(|name| case(folder, name)).collect()
}

pub fn case(folder: &str, name: &str) -> Case {
    let text = std::fs::read(format!("tests/cases/{folder}/{name}.json")).expect("a case's file");
    Case { name: name.into(), ..serde_json::from_slice(&text).expect("a well-formed case") }
}

impl Case {
    /// The job with these keys of its `analysis` replaced.
    pub fn job_with(&self, settings: &Map<String, Value>) -> Value {
        let mut job = self.job.clone();
        settings.iter().for_each(|(key, value)| job["analysis"][key] = value.clone());
        job
    }

    /// What each expectation's path holds, or why nothing does. Each distinct job runs once.
    pub fn findings(&self) -> Vec<Result<f64, String>> {
        let mut results = std::collections::HashMap::new();
        let find = |expectation: &Expectation| {
            let job = self.job_with(&expectation.analysis);
            let result = results.entry(job.to_string()).or_insert_with(|| {
                let result = slipfield::Job::from_value(job).and_then(|job| slipfield::analyze(&job));
                result.map(|result| serde_json::json!(result)).map_err(|error| error.to_string())
            });
            lookup(result.as_ref()?, &expectation.path)
        };
        self.expect.iter().map(find).collect()
    }
}

impl Expectation {
    pub fn range(&self) -> std::ops::RangeInclusive<f64> {
        match self.value.zip(self.rel) {
            Some((value, rel)) => value - value.abs() * rel..=value + value.abs() * rel,
            None => self.min.unwrap_or(f64::NEG_INFINITY)..=self.max.unwrap_or(f64::INFINITY),
        }
    }
}

pub fn lookup(result: &Value, path: &str) -> Result<f64, String> {
    let at = |path: &str| result.pointer(&format!("/{}", path.replace('.', "/")));
    let number = || match path.strip_suffix(".length") {
        Some(list) => Some(at(list)?.as_array()?.len() as f64),
        None => at(path)?.as_f64(),
    };
    number().ok_or("no such number in the result".into())
}

//! Inputs that the tests share.

use serde_json::{Value, json};

use crate::harness::Server;

/// One given circle, so it takes no time.
pub fn quick_job(cohesion: f64) -> Value {
    json!({
        "section": {
            "ground": [[0, 0], [10, 0], [30, 10], [55, 10]],
            "materials": [{"name": "clay", "unit_weight": 19, "cohesion": {"mean": cohesion, "sd": 2}, "friction_angle": {"mean": 22, "sd": 2}}],
            "layers": [{"material": "clay", "bottom": -5}]
        },
        "analysis": {"method": "bishop", "surfaces": [{"circle": {"center": [15, 25], "radius": 26}}]}
    })
}

/// A search at each of `steps` values. With 200 it runs for longer than any test.
pub fn long_job(steps: u32) -> Value {
    let mut job = quick_job(10.0);
    let values: Vec<f64> = (0..steps).map(|step| 10.0 + f64::from(step) / 10.0).collect();
    job["analysis"] = json!({
        "slices": 400, "search": {"effort": 30}, "sweep": {"variable": "clay.cohesion", "values": values}
    });
    job
}

pub fn portfolio() -> Value {
    let soil = |name, cohesion, friction| {
        json!({
            "name": name, "unit_weight": 20,
            "cohesion": {"mean": cohesion, "cov": 0.3, "distribution": "lognormal"},
            "friction_angle": {"mean": friction, "sd": 2.5}
        })
    };
    json!({"name": "West", "analysis": {"method": "bishop"}, "soils": [soil("till", 6, 32), soil("clay", 5, 24)]})
}

/// A register of different slopes.
pub fn register(rows: usize) -> String {
    let row = |n: usize| {
        let (height, angle, soil) = (3.0 + 9.0 * n as f64 / rows as f64, 20 + n * 7 % 15, ["till", "clay"][n % 2]);
        format!("A{n:06},{height:.5},{angle},{soil},{},R{},53.{n},-6.{n}\n", 100 + n * 37 % 900, n % 3)
    };
    "id,height,angle,soil,consequence,route,lat,lon\n".to_owned() + &(0..rows).map(row).collect::<String>()
}

/// Puts the assets `Q0`, `Q1`, … in `west`, each with its own quick job.
pub fn put_quick_assets(server: &Server, count: u32) {
    for n in 0..count {
        let asset = json!({"portfolio": "west", "job": quick_job(5.0 + f64::from(n) / 10.0)});
        server.put(&format!("/v1/assets/Q{n}"), asset).json(201);
    }
}

/// Creates the portfolio `west`, with this many assets.
pub fn create_west(server: &Server, assets: usize) {
    server.put("/v1/portfolios/west", portfolio()).json(201);
    assert_eq!(server.post("/v1/portfolios/west/import", register(assets)).json(200)["created"], assets);
}

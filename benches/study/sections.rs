//! Random sections of many families, none of them like the reference cases.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

type Family = fn(&mut Dice) -> Value;

const FAMILIES: [(&str, Family); 15] = [
    ("zoned dam", zoned_dam),
    ("dipping seams", dipping_seams),
    ("surveyed hillside", surveyed_hillside),
    ("dike between two waters", dike),
    ("loaded embankment", loaded_embankment),
    ("terraces with a wall", terraces),
    ("buried channels", buried_channels),
    ("cracked and shaken cut", shaken_cut),
    ("wavy seam", wavy_seam),
    ("humped rock", humped_rock),
    ("thin cover", thin_cover),
    ("gravity wall", gravity_wall),
    ("artesian layer", artesian_layer),
    ("nailed cut", nailed_cut),
    ("sheeted fill", sheeted_fill),
];

/// The family's name and the job of section `number`.
pub fn job(number: u64) -> (&'static str, Value) {
    drawn(number as usize % FAMILIES.len(), number)
}

/// The same for a section of one family.
pub fn drawn(family: usize, seed: u64) -> (&'static str, Value) {
    let (name, family) = FAMILIES[family];
    (name, json!({"name": format!("{name} {seed}"), "section": family(&mut Dice(ChaCha8Rng::seed_from_u64(seed)))}))
}

/// The job of a section of the family with this name.
pub fn named(family: &str, seed: u64) -> Value {
    drawn(FAMILIES.iter().position(|(name, _)| *name == family).expect("a family's name"), seed).1
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (self.0.random_range(low..high) * 1000.0).round() / 1000.0
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    fn uncertain(&mut self, mean: [f64; 2], cov: [f64; 2]) -> Value {
        let distribution = if self.chance(0.75) { "lognormal" } else { "normal" };
        json!({"mean": self.between(mean[0], mean[1]), "cov": self.between(cov[0], cov[1]), "distribution": distribution})
    }

    fn drained(&mut self, name: &str, cohesion: [f64; 2], friction: [f64; 2]) -> Value {
        let cohesion = if cohesion[1] > 0.0 { self.uncertain(cohesion, [0.15, 0.35]) } else { json!(0) };
        let friction = self.uncertain(friction, [0.05, 0.13]);
        json!({"name": name, "unit_weight": self.between(17.5, 21.5), "cohesion": cohesion, "friction_angle": friction})
    }

    /// `ratio` is the strength over the weight of a column of the given height.
    fn undrained(&mut self, name: &str, height: f64, ratio: [f64; 2]) -> Value {
        let cohesion = self.uncertain(ratio.map(|ratio| ratio * 19.0 * height), [0.12, 0.3]);
        json!({"name": name, "unit_weight": self.between(15.0, 19.5), "cohesion": cohesion})
    }
}

fn layers(bottoms: &[(&str, Value)]) -> Value {
    bottoms.iter().map(|(material, bottom)| json!({"material": material, "bottom": bottom})).collect()
}

fn zoned_dam(dice: &mut Dice) -> Value {
    let height = dice.between(12.0, 60.0);
    let (up, width) = (height * dice.between(2.4, 3.4), dice.between(5.0, 12.0));
    let end = up + width + height * dice.between(2.0, 2.8);
    let (pool, lean, core) =
        (height * dice.between(0.3, 0.9), height * dice.between(-0.6, 0.1), height * dice.between(0.15, 0.5));
    let (left, right) = (up + lean - core, up + width + lean + core);
    json!({
        "ground": [[-3.0 * height, 0], [0, 0], [up, height], [up + width, height], [end, 0], [end + 3.0 * height, 0]],
        "materials": [
            dice.drained("shell", [1.0, 6.0], [36.0, 42.0]), dice.undrained("core", height, [0.1, 0.22]),
            dice.drained("filter", [0.0, 0.0], [33.0, 37.0]), dice.drained("alluvium", [3.0, 15.0], [22.0, 32.0]),
        ],
        "layers": layers(&[("shell", json!(0)), ("alluvium", json!(-height * dice.between(0.1, 0.6)))]),
        "regions": [
            {"material": "filter", "polygon": [[up + 1.0, height - 1.0], [up + width, height - 1.0], [right + 2.0, 0], [left, 0]]},
            {"material": "core", "polygon": [[up + 1.0, height - 1.0], [up + width - 1.5, height - 1.0], [right, 0], [left, 0]]},
        ],
        "water": {"table": [[up + lean * (1.0 - pool / height), pool], [right.max(up + width) + 2.0, 0.1 * pool], [end, -0.5]]},
    })
}

fn dipping_seams(dice: &mut Dice) -> Value {
    let height = dice.between(8.0, 35.0);
    let run = height * dice.between(1.1, 2.2);
    let (left, right) = (-2.5 * height, run + 4.0 * height);
    let mut bottoms = Vec::new();
    for (seam, level) in [("upper seam", dice.between(0.15, 0.45)), ("lower seam", dice.between(-0.25, 0.05))] {
        let (dip, thickness) = (dice.between(-0.12, 0.3), 10f64.powf(dice.between(-1.7, -0.2)));
        let line = |drop: f64| json!([left, right].map(|x| [x, level * height + dip * (x - level * run) - drop]));
        bottoms.extend([("mudstone", line(0.0)), (seam, line(thickness))]);
    }
    bottoms.push(("mudstone", json!(-1.2 * height)));
    let mut rock = dice.drained("mudstone", [1.2 * height, 2.4 * height], [28.0, 36.0]);
    rock["ru"] = json!(dice.between(0.0, 0.2));
    json!({
        "ground": [[left, 0], [0, 0], [run, height], [right, height * dice.between(1.0, 1.3)]],
        "materials": [rock, dice.drained("upper seam", [1.0, 8.0], [14.0, 24.0]), dice.drained("lower seam", [1.0, 8.0], [11.0, 22.0])],
        "layers": layers(&bottoms),
    })
}

fn surveyed_hillside(dice: &mut Dice) -> Value {
    let (height, points) = (dice.between(10.0, 40.0), dice.between(200.0, 500.0) as usize);
    let run = height * dice.between(2.8, 4.2);
    let waves = [3.0, 7.0, 17.0]
        .map(|turns| (turns * dice.between(0.7, 1.3), dice.between(0.0, 6.3), dice.between(0.0, 0.13) / turns));
    let smooth = |x: f64| {
        let bumps: f64 = waves.iter().map(|(turns, phase, size)| size * (3.0 * turns * x / run + phase).sin()).sum();
        height * (0.5 + 0.5 * (3.0 * (x / run - 0.5)).tanh() + bumps)
    };
    let xs = |count: usize| (0..count).map(move |i| run * (2.4 * i as f64 / (count - 1) as f64 - 0.7));
    let ground: Vec<[f64; 2]> = xs(points).map(|x| [x, smooth(x) + dice.between(-0.04, 0.04)]).collect();
    let below = |depth: f64, count: usize| json!(xs(count).map(|x| [x, smooth(x) - depth]).collect::<Vec<_>>());
    let cover = dice.between(1.5, 5.0);
    json!({
        "ground": ground,
        "materials": [dice.drained("colluvium", [3.0, 9.0], [27.0, 34.0]), dice.drained("till", [8.0, 25.0], [26.0, 34.0])],
        "layers": layers(&[("colluvium", below(cover, 14)), ("till", below(cover + height * dice.between(0.3, 0.8), 6))]),
        "water": {"table": below(cover * dice.between(0.8, 2.0), 20)},
    })
}

fn dike(dice: &mut Dice) -> Value {
    let height = dice.between(3.0, 9.0);
    let (outer, berm) = (height * dice.between(2.5, 4.0), height * dice.between(0.3, 2.5));
    let crest = outer + dice.between(3.0, 8.0);
    let toe = crest + height * dice.between(2.0, 3.0) + berm;
    let (ditch, river) = (toe + dice.between(1.0, 8.0), height * dice.between(0.3, 0.85));
    let clay = -dice.between(0.8, 3.0);
    json!({
        "ground": [
            [-6.0 * height, -0.5], [0, 0], [outer, height], [crest, height], [toe - berm - 0.8 * height, 0.3 * height],
            [toe - 0.8 * height, 0.28 * height], [toe, 0], [ditch, 0], [ditch + 2.5, -1.4], [ditch + 4.0, -1.4], [ditch + 6.5, 0], [ditch + 40.0, 0],
        ],
        "materials": [
            dice.drained("dike", [4.0, 10.0], [24.0, 30.0]), dice.drained("clay", [4.0, 10.0], [20.0, 27.0]),
            dice.undrained("peat", height, [0.2, 0.36]), dice.drained("sand", [0.0, 0.0], [31.0, 36.0]),
        ],
        "layers": layers(&[("dike", json!(0)), ("clay", json!(clay)), ("peat", json!(clay - dice.between(0.5, 4.0))), ("sand", json!(-14))]),
        "water": {"table": [[outer * river / height, river], [crest, 0.55 * river], [toe, -0.3], [ditch, -0.6]], "offset": {"mean": 0, "sd": 0.25}},
    })
}

fn loaded_embankment(dice: &mut Dice) -> Value {
    let (height, width) = (dice.between(2.5, 10.0), dice.between(7.0, 25.0));
    let (left, right) = (height * dice.between(1.5, 2.2), height * dice.between(1.5, 2.5));
    let (edge, fall) = (left + dice.between(0.5, 2.5), dice.between(0.0, 0.25) * height);
    let mut soft = dice.undrained("soft clay", height + 2.0, [0.2, 0.32]);
    soft["cohesion_gradient"] = json!({"rate": dice.uncertain([0.5, 2.5], [0.1, 0.3]), "datum": -2});
    json!({
        "ground": [[-50, 0], [0, 0], [left, height], [left + width, height], [left + width + right, -fall], [left + width + right + 50.0, -fall]],
        "materials": [dice.drained("fill", [3.0, 12.0], [29.0, 37.0]), dice.undrained("crust", height + 2.0, [0.3, 0.5]), soft],
        "layers": layers(&[("fill", json!([[0, 0], [left + width + right, -fall]])), ("crust", json!(-fall - dice.between(0.7, 2.0))), ("soft clay", json!(-fall - dice.between(4.0, 15.0)))]),
        "loads": [
            {"from": edge, "to": edge + 2.6, "pressure": {"mean": dice.between(30.0, 80.0), "cov": 0.2, "distribution": "gumbel"}},
            {"from": left + width - 3.5, "to": left + width - 1.0, "pressure": dice.between(10.0, 60.0)},
        ],
    })
}

fn terraces(dice: &mut Dice) -> Value {
    let mut ground = vec![[-30.0, 0.0], [0.0, 0.0]];
    let (steps, wall) = (dice.between(3.0, 6.0) as usize, dice.between(0.0, 3.0) as usize);
    let [mut x, mut y] = [0.0; 2];
    for step in 0..steps {
        let rise = if step == wall { dice.between(1.0, 2.2) } else { dice.between(2.5, 8.0) };
        (x, y) = (x + if step == wall { 0.0 } else { rise * dice.between(1.0, 2.0) }, y + rise);
        ground.push([x, y]);
        x += if step + 1 == steps { 50.0 } else { dice.between(2.0, 10.0) };
        ground.push([x, y]);
    }
    let tilted = |level: f64, dip: f64| json!([[0, level * y], [x, level * y + dip * x]]);
    json!({
        "ground": ground,
        "materials": [
            dice.drained("loess", [12.0, 22.0], [24.0, 30.0]), dice.drained("marl", [14.0, 26.0], [17.0, 25.0]),
            dice.drained("gravel", [12.0, 20.0], [32.0, 38.0]), {"name": "rock", "impenetrable": true},
        ],
        "layers": layers(&[
            ("loess", tilted(dice.between(0.5, 0.7), dice.between(-0.05, 0.08))), ("marl", tilted(dice.between(0.1, 0.4), dice.between(-0.03, 0.08))),
            ("gravel", tilted(dice.between(-0.4, -0.1), dice.between(0.0, 0.15))), ("rock", json!(-y)),
        ]),
        "water": {"table": tilted(-0.05, dice.between(0.05, 0.15))},
    })
}

fn buried_channels(dice: &mut Dice) -> Value {
    let height = dice.between(6.0, 20.0);
    let run = height * dice.between(1.7, 2.6);
    let regions = ["silt", "silt", "organic clay"].map(|material| {
        let (x, half) = (run * dice.between(-0.1, 1.1), height * dice.between(0.4, 1.3));
        let top = (x - half).clamp(0.0, run) / run * height - height * dice.between(0.03, 0.35);
        let (thick, tilt) = (height * dice.between(0.03, 0.2), height * dice.between(-0.1, 0.2));
        let polygon = [
            [x - half, top],
            [x + half, top + tilt],
            [x + 0.6 * half, top + tilt - thick],
            [x - 0.1 * half, top - 1.2 * thick],
            [x - 0.7 * half, top - 0.8 * thick],
        ];
        json!({"material": material, "polygon": polygon})
    });
    json!({
        "ground": [[-3.0 * height, 0], [0, 0], [run, height], [run + 4.0 * height, height]],
        "materials": [
            dice.drained("till", [0.6 * height, 1.3 * height], [28.0, 35.0]), dice.drained("silt", [0.5, 4.0], [17.0, 25.0]),
            dice.undrained("organic clay", height, [0.13, 0.28]),
        ],
        "layers": layers(&[("till", json!(-height))]),
        "regions": regions,
        "correlations": [{"between": ["till.cohesion", "till.friction_angle"], "rho": dice.between(-0.6, 0.0)}],
    })
}

fn shaken_cut(dice: &mut Dice) -> Value {
    let height = dice.between(6.0, 22.0);
    let run = height * dice.between(1.4, 3.0);
    let mut weathered = dice.drained("weathered", [0.8 * height, 1.5 * height], [22.0, 30.0]);
    weathered["ru"] = json!({"distribution": "triangular", "min": 0, "mode": 0.1, "max": 0.35});
    let mut section = json!({
        "ground": [[-4.0 * height, height], [0, height], [run, 0], [run + 12.0, 0], [run + 12.0 + 0.8 * run, 0.5 * height], [3.0 * run + 40.0, 0.5 * height]],
        "materials": [weathered, dice.undrained("stiff clay", height, [0.3, 0.5])],
        "layers": layers(&[
            ("weathered", json!([[0, height * dice.between(0.3, 0.7)], [run, height * dice.between(-0.1, 0.2)]])),
            ("stiff clay", json!(-height * dice.between(0.2, 0.9))),
        ]),
        "seismic": {"kh": dice.uncertain([0.03, 0.1], [0.2, 0.4])},
    });
    if dice.chance(0.6) {
        section["tension_crack"] =
            json!({"depth": height * dice.between(0.05, 0.2), "water_fraction": dice.between(0.0, 1.0)});
    }
    section
}

/// A dip slope whose seam is drawn through scattered borehole picks.
fn wavy_seam(dice: &mut Dice) -> Value {
    let (height, dip) = (dice.between(6.0, 18.0), dice.between(0.05, 0.22));
    let (run, length) = (height * dice.between(0.9, 1.8), height * dice.between(5.0, 10.0));
    let (picks, scatter) = (dice.between(4.0, 25.0) as usize, dice.between(0.003, 0.03) * height);
    let (level, thickness) = (height * dice.between(-0.15, 0.15), 10f64.powf(dice.between(-1.5, -0.4)));
    let pick = |i: usize| {
        let x = (length + 3.0 * height) * (i as f64 + dice.between(-0.3, 0.3)) / picks as f64 - height;
        [x, level + dip * x + dice.between(-scatter, scatter)]
    };
    let seam: Vec<[f64; 2]> = (0..=picks).map(pick).collect();
    let top = height + dip * (length - run) * dice.between(0.3, 1.0);
    json!({
        "ground": [[-2.5 * height, 0], [0, 0], [run, height], [length, top], [length + 4.0 * height, top]],
        "materials": [
            dice.drained("cap", [2.0 * height, 6.0 * height], [30.0, 37.0]), dice.drained("seam", [0.2, 4.0], [12.0, 19.0]),
            dice.drained("rock", [8.0 * height, 12.0 * height], [35.0, 40.0]),
        ],
        "layers": layers(&[
            ("cap", seam.iter().map(|[x, y]| json!([x, y + thickness])).collect()), ("seam", json!(seam)), ("rock", json!(-height)),
        ]),
    })
}

/// A hillside whose soil has softened along a rock head that rises and falls.
fn humped_rock(dice: &mut Dice) -> Value {
    let height = dice.between(8.0, 25.0);
    let (run, depth) = (height * dice.between(2.2, 3.8), height * dice.between(0.15, 0.35));
    let (picks, softened) = (dice.between(8.0, 30.0) as usize, dice.between(0.1, 0.8));
    let (turns, phase, size) = (dice.between(5.0, 16.0), dice.between(0.0, 6.3), depth * dice.between(0.1, 0.45));
    let pick = |i: usize| {
        let x = run * (2.0 * i as f64 / picks as f64 - 0.5);
        [x, height * (x / run).clamp(0.0, 1.0) - depth + size * (turns * x / run + phase).sin()]
    };
    let rock: Vec<[f64; 2]> = (0..=picks).map(pick).collect();
    let above = |by: f64| rock.iter().map(|[x, y]| json!([x, y + by])).collect::<Value>();
    let mut section = json!({
        "ground": [[-run, 0], [0, 0], [run, height], [2.0 * run, height]],
        "materials": [dice.drained("head", [5.0, 14.0], [27.0, 34.0]), dice.drained("softened", [1.0, 6.0], [17.0, 25.0])],
        "layers": layers(&[("head", above(softened)), ("softened", above(0.0))]),
    });
    if dice.chance(0.4) {
        section["water"] = json!({"table": above(0.3 * depth)});
    }
    section
}

fn thin_cover(dice: &mut Dice) -> Value {
    let height = dice.between(5.0, 20.0);
    let (lower, bench) = (height * dice.between(0.9, 1.6), dice.between(0.5, 5.0));
    let end = lower + bench + height * dice.between(0.9, 1.6);
    let ground = [
        [-3.0 * height, 0.0],
        [0.0, 0.0],
        [lower, height / 2.0],
        [lower + bench, height / 2.0],
        [end, height],
        [end + 3.0 * height, height],
    ];
    let thickness = dice.between(0.12, 0.7);
    let under = ground.map(|[x, y]| [x, y - thickness * dice.between(0.8, 1.2)]);
    let cohesion = if dice.chance(0.5) { [0.0, 0.0] } else { [0.2, 1.5] };
    json!({
        "ground": ground,
        "materials": [dice.drained("cover", cohesion, [28.0, 36.0]), dice.drained("fill", [0.7 * height, 1.6 * height], [25.0, 33.0])],
        "layers": layers(&[("cover", json!(under)), ("fill", json!(-0.7 * height))]),
    })
}

/// A wall that no slip enters, on clay. Its weight may be left out.
fn gravity_wall(dice: &mut Dice) -> Value {
    let height = dice.between(2.5, 7.0);
    let (width, footing) = (height * dice.between(0.35, 0.7), dice.between(0.3, 1.2));
    let rise = height * dice.between(0.0, 0.8);
    let end = width + 1.0 + rise * dice.between(2.2, 3.5);
    let mut wall = json!({"name": "wall", "impenetrable": true});
    if dice.chance(0.7) {
        wall["unit_weight"] = json!(dice.between(20.0, 24.0));
    }
    json!({
        "ground": [[-6.0 * height, 0], [0, 0], [0, height], [width, height], [end, height + rise], [end + 6.0 * height, height + rise]],
        "materials": [
            dice.drained("fill", [2.0, 8.0], [30.0, 36.0]), dice.undrained("clay", height + rise, [0.27, 0.45]),
            dice.drained("sand", [1.0, 3.0], [30.0, 35.0]), wall,
        ],
        "layers": layers(&[("fill", json!(0)), ("clay", json!(-footing - height * dice.between(0.3, 1.5))), ("sand", json!(-3.0 * height))]),
        "regions": [{"material": "wall", "polygon": [[0, -footing], [width, -footing], [width, height], [0, height]]}],
    })
}

/// A cutting in clay over a dipping aquifer, whose head stands near or above the toe.
fn artesian_layer(dice: &mut Dice) -> Value {
    let height = dice.between(5.0, 18.0);
    let (run, cover) = (height * dice.between(2.2, 4.0), height * dice.between(0.25, 0.8));
    let (end, dip, thickness) = (run + 4.0 * height, dice.between(-0.03, 0.08), dice.between(0.4, 3.0));
    let dipping = |depth: f64| json!([[-3.0 * height, -depth - dip * height], [end, -depth + dip * end]]);
    let mut clay = dice.drained("clay", [6.0, 16.0], [22.0, 29.0]);
    let mut sand = dice.drained("sand", [0.0, 0.0], [28.0, 35.0]);
    sand["piezometric_line"] = json!("aquifer");
    if dice.chance(0.5) {
        clay["piezometric_line"] = json!({"top": "phreatic", "bottom": "aquifer"});
    }
    let table = json!([[0, -0.3], [run, height * dice.between(0.2, 0.6)]]);
    let aquifer = json!([[0, cover * dice.between(0.0, 0.6)], [end, height * dice.between(0.3, 0.9)]]);
    json!({
        "ground": [[-3.0 * height, 0], [0, 0], [run, height], [end, height * dice.between(1.0, 1.2)]],
        "materials": [clay, sand, dice.drained("till", [15.0, 30.0], [30.0, 36.0])],
        "layers": layers(&[("clay", dipping(cover)), ("sand", dipping(cover + thickness)), ("till", json!(-2.0 * height))]),
        "water": {"table": table, "ponds": false, "lines": {"aquifer": aquifer, "phreatic": table}, "offset": {"mean": 0, "sd": 0.04 * height}},
    })
}

fn nailed_cut(dice: &mut Dice) -> Value {
    let height = dice.between(5.0, 14.0);
    let (run, rows) = (height * dice.between(0.4, 1.1), dice.between(3.0, 8.0) as u32);
    let (length, (sin, cos)) = (height * dice.between(0.6, 1.1), dice.between(10.0, 22.0).to_radians().sin_cos());
    let (bond, is_passive) = (dice.uncertain([15.0, 45.0], [0.15, 0.3]), dice.chance(0.5));
    let nail = |row: u32| {
        let [x, y] = [run, height].map(|size| size * (f64::from(row) + 0.5) / f64::from(rows));
        json!({
            "name": format!("row {row}"), "kind": "nail", "line": [[x, y], [x + length * cos, y - length * sin]], "spacing": 1.5,
            "tensile": 200, "head": 100, "bond": bond, "application": if is_passive { "passive" } else { "active" },
        })
    };
    json!({
        "ground": [[-3.0 * height, 0], [0, 0], [run, height], [run + 4.0 * height, height * dice.between(1.0, 1.5)]],
        "materials": [dice.drained("upper", [0.5 * height, height], [26.0, 33.0]), dice.drained("lower", [0.7 * height, 1.5 * height], [24.0, 33.0])],
        "layers": layers(&[("upper", json!(height * dice.between(0.2, 0.7))), ("lower", json!(-height))]),
        "reinforcement": (0..rows).map(nail).collect::<Value>(),
    })
}

fn sheeted_fill(dice: &mut Dice) -> Value {
    let height = dice.between(4.0, 10.0);
    let (run, sheets, length) =
        (height * dice.between(0.9, 1.6), dice.between(3.0, 9.0) as u32, height * dice.between(0.9, 1.5));
    let tensile = dice.uncertain([20.0, 50.0], [0.08, 0.15]);
    let sheet = |layer: u32| {
        let [x, y] = [run, height].map(|size| size * (f64::from(layer) + 0.3) / f64::from(sheets));
        json!({"name": format!("sheet {layer}"), "kind": "geosynthetic", "line": [[x, y], [x + length, y]], "tensile": tensile, "interaction": 0.7})
    };
    let ratio = dice.uncertain([0.25, 0.35], [0.1, 0.2]);
    let clay = json!({"name": "clay", "unit_weight": 17, "shansep": {"ratio": ratio, "exponent": 0.8, "pop": height * dice.between(8.0, 16.0)}});
    json!({
        "ground": [[-4.0 * height, 0], [0, 0], [run, height], [run + 5.0 * height, height]],
        "materials": [dice.drained("fill", [3.0, 7.0], [31.0, 37.0]), clay],
        "layers": layers(&[("fill", json!(-dice.between(0.5, 1.5))), ("clay", json!(-2.0 - height * dice.between(0.2, 0.8)))]),
        "reinforcement": (0..sheets).map(sheet).collect::<Value>(),
    })
}

//! The depth to which rain wets a column of soil, by Green and Ampt's sharp front.
//!
//! The soil takes all the rain until its capacity, (depth + suction head) / resistance, falls below the intensity;
//! the excess then runs off. The resistance is the sum of thickness over conductivity in the wetted soil. Water does
//! not drain or spread between spells, so the front never retreats.

/// One soil of a column, in one unit of length and in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stratum {
    pub(crate) thickness: f64,
    pub(crate) conductivity: f64,
    pub(crate) moisture_deficit: f64,
    pub(crate) suction_head: f64,
}

/// Steady rain, as a length per second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spell {
    pub(crate) intensity: f64,
    pub(crate) seconds: f64,
}

/// The front's depth at the end of the rain. The column runs from the top down, and the front stops at its bottom.
pub(crate) fn front_depth(column: &[Stratum], rain: &[Spell]) -> f64 {
    let mut spells = rain.iter().copied().filter(|spell| spell.intensity > 0.0 && spell.seconds > 0.0);
    let Some(mut spell) = spells.next() else { return 0.0 };
    let (mut top, mut resistance) = (0.0, 0.0);
    for soil in column.iter().filter(|soil| soil.thickness > 0.0) {
        if soil.conductivity <= 0.0 {
            break;
        }
        // Soil with no room for water passes the front at once.
        let mut wetted = if soil.moisture_deficit > 0.0 { 0.0 } else { soil.thickness };
        while wetted < soil.thickness {
            let head = top + wetted + soil.suction_head.max(0.0);
            let front = Front { soil, head, path: soil.conductivity * resistance + wetted };
            wetted += front.advance(&mut spell, soil.thickness - wetted);
            if spell.seconds > 0.0 {
                break;
            }
            let Some(next) = spells.next() else { return top + wetted };
            spell = next;
        }
        top += soil.thickness;
        resistance += soil.thickness / soil.conductivity;
    }
    top
}

/// The depth of rain that soaks in. Soil that is already full passes it on, and so does the bottom of the column.
pub(crate) fn intake(column: &[Stratum], rain: &[Spell]) -> f64 {
    let mut open: Vec<Stratum> =
        column.iter().map(|soil| Stratum { moisture_deficit: soil.moisture_deficit.max(1e-6), ..*soil }).collect();
    if let Some(last) = open.last_mut() {
        last.thickness = f64::INFINITY;
    }
    let (mut left, mut intake) = (front_depth(&open, rain), 0.0);
    for soil in open {
        intake += left.min(soil.thickness) * soil.moisture_deficit;
        left = (left - soil.thickness).max(0.0);
    }
    intake
}

/// The front within one soil. Its capacity is `conductivity * head / path`, and both lengths grow as it descends.
#[derive(Clone, Copy)]
struct Front<'a> {
    soil: &'a Stratum,
    head: f64,
    /// The thickness of this soil that would resist as the wetted column does.
    path: f64,
}

impl Front<'_> {
    /// Descends by at most `room`, using up the spell's time, and gives the distance.
    fn advance(self, spell: &mut Spell, room: f64) -> f64 {
        // The rain exceeds the capacity by a margin that is linear in the distance, so ponding starts or ends once.
        let margin = spell.intensity * self.path - self.soil.conductivity * self.head;
        let growth = spell.intensity - self.soil.conductivity;
        let is_ponded = margin > 0.0 || margin == 0.0 && growth > 0.0;
        let change = if is_ponded == (growth > 0.0) || growth == 0.0 { room } else { room.min(-margin / growth) };
        let first = self.phase(is_ponded, spell, change);
        if spell.seconds <= 0.0 || change >= room {
            return first;
        }
        first + Self { head: self.head + first, path: self.path + first, ..self }.phase(!is_ponded, spell, room - first)
    }

    fn phase(self, is_ponded: bool, spell: &mut Spell, room: f64) -> f64 {
        let speed = if is_ponded { self.soil.conductivity } else { spell.intensity } / self.soil.moisture_deficit;
        let is_steady = !is_ponded || self.head == self.path;
        let (available, needed) = (speed * spell.seconds, if is_steady { room } else { self.effort(room) });
        if needed <= available {
            spell.seconds -= needed / speed;
            return room;
        }
        spell.seconds = 0.0;
        if is_steady { available } else { self.distance(available).min(room) }
    }

    /// The time for a ponded front to descend, times conductivity over moisture deficit.
    fn effort(self, distance: f64) -> f64 {
        let x = distance / self.head;
        let log = x.ln_1p();
        let excess =
            if x < 0.01 { (2..10).rev().fold(0.0, |sum, n| 1.0 / f64::from(n) - x * sum) * x * x } else { x - log };
        if x.is_finite() { self.head * excess + self.path * log } else { distance }
    }

    /// The inverse of [`Self::effort`]. Newton's method starts on the side from which it cannot overshoot.
    fn distance(self, effort: f64) -> f64 {
        if effort <= 0.0 {
            return 0.0;
        }
        let mut distance = (effort * self.head / self.path).min(effort + (effort * (effort + 2.0 * self.head)).sqrt());
        for _ in 0..100 {
            let step = (effort - self.effort(distance)) * (self.head + distance) / (self.path + distance);
            if !step.is_finite() || step.abs() <= 1e-15 * distance {
                break;
            }
            distance += step;
        }
        distance
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// A silt loam in centimetres and hours.
    const LOAM: Stratum = Stratum { thickness: 1000.0, conductivity: 0.65, moisture_deficit: 0.34, suction_head: 16.7 };

    fn spell(intensity: f64, seconds: f64) -> Spell {
        Spell { intensity, seconds }
    }

    fn assert_close(found: f64, exact: f64) {
        assert!((found / exact - 1.0).abs() < 1e-12, "{found}, not {exact}");
    }

    #[test]
    fn light_rain_all_soaks_in() {
        assert_close(front_depth(&[LOAM], &[spell(0.5, 10.0)]), 5.0 / 0.34);
    }

    #[test]
    fn heavy_rain_follows_mein_and_larson() {
        // Ponding starts when the intake is K ψ Δθ / (i - K). The time to take in 3 cm is then explicit.
        let storage = 16.7 * 0.34;
        let at_ponding = 0.65 * storage / (5.0 - 0.65);
        let ponded = (3.0 - at_ponding - storage * f64::ln((storage + 3.0) / (storage + at_ponding))) / 0.65;
        assert_close(front_depth(&[LOAM], &[spell(5.0, at_ponding / 5.0)]), at_ponding / 0.34);
        assert_close(front_depth(&[LOAM], &[spell(5.0, at_ponding / 5.0 + ponded)]), 3.0 / 0.34);
    }

    #[test]
    fn a_ponded_second_layer_follows_its_closed_form() {
        let crust = Stratum { thickness: 10.0, conductivity: 0.1, moisture_deficit: 0.2, suction_head: 0.0 };
        // With no suction, the crust fills at its conductivity. Then dt = Δθ (100 + d / K) / (10 + d + ψ) dd.
        let below = 0.34 / 0.65 * (30.0 + (65.0 - 26.7) * f64::ln(56.7 / 26.7));
        assert_close(front_depth(&[crust, LOAM], &[spell(9.0, 20.0 + below)]), 40.0);
    }

    #[test]
    fn splitting_a_spell_or_a_soil_and_adding_a_dry_spell_change_nothing() {
        let split = [Stratum { thickness: 1.0, ..LOAM }, Stratum { thickness: 7.0, ..LOAM }, LOAM];
        let rain = [spell(5.0, 0.1), spell(0.0, 50.0), spell(5.0, 0.0), spell(5.0, 2.9)];
        assert_close(front_depth(&split, &rain), front_depth(&[LOAM], &[spell(5.0, 3.0)]));
    }

    #[test]
    fn zeros_and_the_bottom_stop_or_pass_the_front() {
        let (thin, storm) = (Stratum { thickness: 2.0, ..LOAM }, [spell(5.0, 100.0)]);
        assert_eq!(front_depth(&[thin], &storm), 2.0);
        assert_eq!(front_depth(&[thin, Stratum { conductivity: 0.0, ..LOAM }, LOAM], &storm), 2.0);
        assert_eq!(front_depth(&[Stratum { moisture_deficit: 0.0, ..LOAM }], &storm), 1000.0);
        assert_eq!(front_depth(&[LOAM], &[]) + front_depth(&[], &storm), 0.0);
        let endless = Stratum { thickness: f64::INFINITY, ..LOAM };
        assert_close(front_depth(&[endless], &storm), front_depth(&[LOAM], &storm));
    }

    #[test]
    fn random_columns_match_small_steps() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let mut draw = |least: f64, most: f64| rng.random_range(least.ln()..most.ln()).exp();
        for _ in 0..100 {
            let column = [(); 4].map(|()| Stratum {
                thickness: draw(1.0, 30.0),
                conductivity: draw(0.03, 10.0),
                moisture_deficit: draw(0.05, 0.4),
                suction_head: draw(0.1, 30.0),
            });
            let rain = [(); 3].map(|()| spell(draw(0.1, 10.0), draw(0.2, 5.0)));
            let (mut depth, mut resistance, mut time, mut spells) = (0.0, 0.0, 0.0, rain.iter().peekable());
            let mut cells = column.iter().flat_map(|soil| std::iter::repeat_n(soil, 10_000));
            while let (Some(spell), Some(soil)) = (spells.peek(), cells.next()) {
                let step = soil.thickness / 10_000.0;
                (depth, resistance) = (depth + step, resistance + step / soil.conductivity);
                time += step * soil.moisture_deficit / spell.intensity.min((depth + soil.suction_head) / resistance);
                if time >= spell.seconds {
                    time -= spell.seconds;
                    spells.next();
                }
            }
            let found = front_depth(&column, &rain);
            assert!((found - depth).abs() < 0.02 + 0.003 * depth, "{found}, not {depth}: {column:?} {rain:?}");
        }
    }
}

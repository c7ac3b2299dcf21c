//! National grids and other coordinate reference systems, by their EPSG codes.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use crate::model::quoted;
use crate::portfolio::Location;

pub(super) struct Grid {
    own: Proj,
    wgs84: Proj,
}

impl Grid {
    /// From `EPSG:27700`, or the code alone.
    pub(super) fn named(name: &str) -> Result<Self, String> {
        let code = name.trim().to_uppercase().trim_start_matches("EPSG").trim_start_matches([':', ' ']).parse().ok();
        let build = |code| Proj::from_epsg_code(code).ok().filter(|own| own.has_inverse() && !own.is_geocent());
        let unknown = || format!("{} is not the code of a grid that is known, such as \"EPSG:27700\"", quoted(name));
        let (own, wgs84) = code.and_then(build).zip(build(4326)).ok_or_else(unknown)?;
        Ok(Self { own, wgs84 })
    }

    /// The metres in one of its units.
    pub(super) fn unit(&self) -> f64 {
        self.own.to_meter()
    }

    /// To a tenth of a metre. A point that does not lead back to itself lies outside what the projection can hold.
    pub(super) fn locate(&self, [east, north]: [f64; 2]) -> Result<Location, String> {
        let (scale, tolerance) = if self.own.is_latlong() { (1f64.to_radians(), 1e-6) } else { (1.0, 5.0) };
        let (x, y) = (east * scale, north * scale);
        let leads_back = |&(lon, lat): &(f64, f64)| {
            transform_xy(&self.wgs84, &self.own, lon, lat).is_ok_and(|back| (back.0 - x).hypot(back.1 - y) < tolerance)
        };
        let found = transform_xy(&self.own, &self.wgs84, x, y).ok().filter(leads_back);
        let (lon, lat) = found.ok_or_else(|| format!("{east}, {north} cannot be placed on its grid; check the crs"))?;
        let degrees = |radians: f64| (radians.to_degrees() * 1e6).round() / 1e6;
        Ok(Location { lat: degrees(lat), lon: degrees(lon) })
    }
}

//! Other programs' models as jobs: D-Stability's `.stix` and GeoStudio's `.gsz`. This module knows only `model`.

mod archive;
mod conversion;
mod dstability;
mod geometry;
mod geostudio;
mod mesh;
mod window;

pub(crate) use archive::MAX_FILE_BYTES;
pub(crate) use conversion::{Conversion, Converted, Stored};

use self::archive::Archive;
use self::conversion::{Check, Collector, Read};
use crate::model::{Error, Fault};

/// Whether the bytes start as a model file does, and so are no JSON.
pub(crate) fn is_model_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
}

/// Every stability analysis of a file. One whose job fails `check` is refused with those faults.
pub(crate) fn read(bytes: &[u8], check: Check) -> Result<Conversion, Error> {
    let mut collector = Collector::new(check);
    let conversion = read_into(bytes, &mut collector).and_then(|()| collector.finish());
    conversion.map_err(|why| Error::Invalid(vec![Fault::new("", why)]))
}

fn read_into(bytes: &[u8], collector: &mut Collector) -> Read<()> {
    const EXPECTED: &str = "only D-Stability's .stix and GeoStudio's .gsz files are read";
    if !is_model_file(bytes) {
        return Err(format!(
            "the file is {}; {EXPECTED}",
            if bytes.is_empty() { "empty" } else { "not a zip archive" }
        ));
    }
    let mut archive = Archive::open(bytes)?;
    if dstability::is_in(&archive) {
        dstability::read(&mut archive, collector)
    } else if let Some(model) = geostudio::model_in(&mut archive)? {
        geostudio::read(&model, &mut archive, collector)
    } else if archive.names().any(|name| name.ends_with(".sli")) {
        Err(format!("the file is a Slide model; {EXPECTED}"))
    } else {
        Err(format!("the zip archive holds no model that is known; {EXPECTED}"))
    }
}

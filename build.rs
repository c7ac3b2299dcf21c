//! Gives the build its `SLIPFIELD_RECIPE`: a hash of everything that decides which job an asset makes, and how that
//! job is written. A store that meets a new recipe works out its assets' jobs again.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Result;
use std::path::Path;

fn main() -> Result<()> {
    let mut hasher = DefaultHasher::new();
    for path in ["src/model", "src/portfolio", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={path}");
        add(Path::new(path), &mut hasher)?;
    }
    println!("cargo::rustc-env=SLIPFIELD_RECIPE={:016x}", hasher.finish());
    Ok(())
}

fn add(path: &Path, hasher: &mut DefaultHasher) -> Result<()> {
    if path.is_dir() {
        let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        entries.sort();
        return entries.iter().try_for_each(|entry| add(entry, hasher));
    }
    if path.is_file() {
        std::fs::read(path)?.hash(hasher);
    }
    Ok(())
}

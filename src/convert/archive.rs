//! The zip archive that a model file is, read within limits.

use std::collections::BTreeMap;
use std::io::{Cursor, Read as _};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::conversion::Read;
use crate::model::quoted;

pub(crate) const MAX_FILE_BYTES: usize = 128 << 20;
const MAX_MEMBERS: usize = 50_000;
/// Unpacked: all the members as they declare themselves, all those that are read, and any one that is.
const MAX_DECLARED_BYTES: u64 = 1 << 30;
const MAX_READ_BYTES: u64 = 256 << 20;
const MAX_MEMBER_BYTES: u64 = 32 << 20;

pub(super) struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each member, by its name in lower case and with forward slashes.
    members: BTreeMap<String, usize>,
    bytes_left: u64,
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Read<Self> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(format!("the file is past the size limit of {} MiB", MAX_FILE_BYTES >> 20));
        }
        let damaged = |error| format!("the file is cut short or damaged: {error}");
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > MAX_MEMBERS {
            return Err(format!("the file has {} members, past the limit of {MAX_MEMBERS}", zip.len()));
        }
        let (mut members, mut declared) = (BTreeMap::new(), 0u64);
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(damaged)?;
            declared = declared.saturating_add(member.size());
            members.insert(decode(member.name_raw()).replace('\\', "/").to_lowercase(), index);
        }
        if declared > MAX_DECLARED_BYTES {
            return Err(format!("the file unpacks to over the limit of {} MiB", MAX_DECLARED_BYTES >> 20));
        }
        Ok(Self { zip, members, bytes_left: MAX_READ_BYTES })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.members.keys().map(String::as_str)
    }

    /// What follows `prefix` in each name that starts with it.
    pub(super) fn names_after<'b>(&'b self, prefix: &'b str) -> impl Iterator<Item = &'b str> {
        self.members.range(prefix.to_owned()..).map_while(move |(name, _)| name.strip_prefix(prefix))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.members.contains_key(name)
    }

    pub(super) fn bytes(&mut self, name: &str) -> Read<Vec<u8>> {
        let index = *self.members.get(name).ok_or_else(|| format!("the file lacks {}", quoted(name)))?;
        let damaged = |error: &dyn std::fmt::Display| format!("{} is damaged: {error}", quoted(name));
        let member = self.zip.by_index(index).map_err(|error| damaged(&error))?;
        // The size that a member declares may be false.
        let (mut bytes, most) = (Vec::new(), MAX_MEMBER_BYTES.min(self.bytes_left));
        let read = member.take(most + 1).read_to_end(&mut bytes);
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len() as u64);
        match read.map_err(|error| damaged(&error))? as u64 {
            size if size <= most => Ok(bytes),
            _ if most == MAX_MEMBER_BYTES => {
                Err(format!("{} unpacks to over the limit of {} MiB", quoted(name), most >> 20))
            }
            _ => Err(format!("the members that are needed unpack to over the limit of {} MiB", MAX_READ_BYTES >> 20)),
        }
    }

    pub(super) fn text(&mut self, name: &str) -> Read<String> {
        self.bytes(name).map(|bytes| decode(&bytes))
    }
}

/// UTF-8 or UTF-16, or else Windows' western code page. Only names can differ between that and another.
fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if Encoding::utf8_valid_up_to(bytes) == bytes.len() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']).to_owned()
}

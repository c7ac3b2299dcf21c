//! Files that are damaged, foreign or too large.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::files::{Members, edited, gsz, stix, zip};
use super::send;
use crate::harness::Database;

const TOKENS: [&str; 14] =
    ["", "0", "-1", "1e-300", "1e11", "1e308", "-7.5", "NaN", "null", "true", "99999999999", "a", "[]", "é"];

/// Cuts one member short, or changes a few of its words and numbers, which a checksum cannot catch.
fn corrupted(members: &Members, random: &mut ChaCha8Rng) -> Members {
    let (mut members, names): (_, Vec<_>) = (members.clone(), members.iter().collect());
    let bytes = members.get_mut(names.choose_weighted(random, |(_, bytes)| bytes.len()).unwrap().0).unwrap();
    if random.random_bool(0.1) {
        bytes.truncate(random.random_range(0..bytes.len()));
        return members;
    }
    for _ in 0..random.random_range(1..3) {
        let is_number = random.random_bool(0.8);
        let is_part = |byte: &u8| if is_number { b"0123456789.-".contains(byte) } else { byte.is_ascii_alphabetic() };
        let starts: Vec<usize> = (1..bytes.len()).filter(|&i| is_part(&bytes[i]) && !is_part(&bytes[i - 1])).collect();
        let Some(&start) = starts.choose(random) else { break };
        let end = start + bytes[start..].iter().take_while(|byte| is_part(byte)).count();
        bytes.splice(start..end, TOKENS.choose(random).unwrap().bytes());
    }
    members
}

#[test]
fn a_truncated_or_corrupted_file_is_converted_or_refused() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let (mut random, mut outcomes) = (ChaCha8Rng::seed_from_u64(1), [0; 2]);
    for members in [stix(false, 1.2), stix(true, 1.2), gsz([1.4; 3])] {
        let whole = zip(&members);
        for round in 0..100 {
            let mut file = whole.clone();
            match round % 10 {
                0 => file.truncate(random.random_range(0..whole.len())),
                1 => file[random.random_range(0..whole.len())] ^= 1 << random.random_range(0..8),
                _ => file = zip(&corrupted(&members, &mut random)),
            }
            let reply = send(&server, &file);
            outcomes[usize::from(reply.status == 200)] += 1;
            if reply.status != 200 {
                reply.problem(422, "");
                continue;
            }
            for analysis in reply.json(200)["analyses"].as_array().unwrap() {
                assert_ne!(analysis["job"].is_object(), analysis["error"].is_string(), "round {round}");
            }
        }
    }
    assert!(outcomes[0] > 30 && outcomes[1] > 100, "{outcomes:?}");
}

#[test]
fn a_file_of_another_kind_or_past_a_limit_is_refused_with_the_reason() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let one = |name: &str, bytes: Vec<u8>| zip(&Members::from([(name.to_owned(), bytes)]));
    let whole = zip(&stix(false, 1.2));
    // The central directory comes last, and each entry has its unpacked size 24 bytes in.
    let (mut boastful, entry) = (whole.clone(), whole.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap());
    boastful[entry + 24..entry + 28].copy_from_slice(&(2u32 << 30).to_le_bytes());
    let refusals = [
        (Vec::new(), "empty"),
        (b"{}".to_vec(), "not a zip archive"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (one("model.sli", Vec::new()), "Slide"),
        (one("content.xml", b"<office/>".to_vec()), "no model"),
        (zip(&edited(&gsz([1.4; 3]), "SLOPE/W", "SEEP/W")), "no stability analysis"),
        (one("a.xml", "<GSIData>".repeat(100_000).into()), "nested deeper than the limit"),
        (one("a.xml", b"<!DOCTYPE a [<!ENTITY b 'c'>]><GSIData/>".to_vec()), "document type"),
        (one("soils.json", "[".repeat(100_000).into()), "recursion limit"),
        (one("soils.json", vec![b' '; 33 << 20]), "limit of 32 MiB"),
        (boastful, "limit of 1024 MiB"),
    ];
    for (file, words) in refusals {
        send(&server, &file).problem(422, words);
    }
}

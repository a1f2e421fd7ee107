//! The scenario that a picture saved by Bedwave carries.

use crate::InputError;
use crate::export::picture::SCENARIO_KEYWORD;
use std::io::Cursor;

const LIMIT_MIB: usize = 128;

/// Whether a file starts as a PNG does, whatever its name.
pub(crate) fn is_png(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89PNG")
}

pub(crate) fn scenario_text(bytes: &[u8]) -> Result<String, InputError> {
    let refuse = |cause: &str| {
        let remedy =
            "Open a PNG just as Bedwave saved it; image editors and chat programs drop the scenario.";
        InputError::new("picture", cause, remedy)
    };
    if !is_png(bytes) {
        return Err(refuse("is not a PNG file"));
    }
    let damaged = |error: png::DecodingError| {
        refuse(&format!("is damaged ({})", error.to_string().trim_end_matches('.')))
    };
    let mut options = png::DecodeOptions::default();
    options.set_skip_ancillary_crc_failures(false);
    options.set_ignore_iccp_chunk(true);
    let mut decoder = png::Decoder::new_with_options(Cursor::new(bytes), options);
    decoder.set_limits(png::Limits { bytes: LIMIT_MIB << 20 });
    let mut reader = decoder.read_info().map_err(damaged)?;
    let find =
        |info: &png::Info| info.utf8_text.iter().find(|text| text.keyword == SCENARIO_KEYWORD).cloned();
    if find(reader.info()).is_none() {
        // Other programs may move text behind the pixels.
        reader.finish().map_err(damaged)?;
    }
    let mut chunk = find(reader.info()).ok_or_else(|| refuse("carries no scenario"))?;
    chunk
        .decompress_text_with_limit(LIMIT_MIB << 20)
        .map_err(|_| refuse(&format!("carries a scenario that is damaged or larger than {LIMIT_MIB} MiB")))?;
    chunk.get_text().map_err(damaged)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::picture::encode;

    const SCENARIO: &str = r#"{"name": "Rhône, λ = 2 m", "cells": 250}"#;

    fn picture(scenario: Option<&str>) -> Vec<u8> {
        encode(&[200; 24], [3, 2], scenario).unwrap()
    }

    #[test]
    fn a_scenario_comes_back_whole_and_is_stored_compressed() {
        let long = SCENARIO.repeat(100_000);
        let bytes = picture(Some(&long));
        assert!(bytes.len() < long.len() / 20);
        assert!(scenario_text(&bytes).unwrap() == long);
    }

    #[test]
    fn other_files_are_refused_with_their_cause() {
        assert_eq!(scenario_text(&picture(None)).unwrap_err().cause(), "carries no scenario");
        assert_eq!(scenario_text(b"GIF89a").unwrap_err().cause(), "is not a PNG file");
        assert!(scenario_text(&picture(Some(SCENARIO))[..60]).unwrap_err().cause().contains("damaged"));
        assert!(encode(&[0; 5], [3, 2], None).is_err());
    }

    #[test]
    fn damage_anywhere_never_changes_the_scenario() {
        let whole = picture(Some(SCENARIO));
        for index in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[index] ^= 0x10;
            for damaged in [&flipped[..], &whole[..index]] {
                assert!(scenario_text(damaged).ok().is_none_or(|text| text == SCENARIO));
            }
        }
    }
}

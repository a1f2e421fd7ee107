//! PNG pictures that carry the scenario they show.

use png::text_metadata::ITXtChunk;
use std::io;

/// The keyword of the iTXt chunk that holds the scenario.
pub(crate) const SCENARIO_KEYWORD: &str = "bedwave-scenario";

/// Encodes rows of RGBA pixels, top row first. Fails if their number does not match the size.
pub(crate) fn encode(rgba: &[u8], [width, height]: [u32; 2], scenario: Option<&str>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    if let Some(scenario) = scenario {
        let mut chunk = ITXtChunk::new(SCENARIO_KEYWORD, scenario);
        chunk.compressed = true;
        writer.write_text_chunk(&chunk)?;
    }
    writer.write_image_data(rgba)?;
    writer.finish()?;
    Ok(bytes)
}

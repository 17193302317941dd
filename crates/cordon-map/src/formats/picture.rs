//! The image of a map_server map.

use std::io::Cursor;

use image::codecs::pnm::PnmDecoder;
use image::{DynamicImage, GrayImage, ImageDecoder, ImageReader};

use crate::error::{Error, Result, printable};
use crate::limits;

pub(super) fn decode(mut bytes: Vec<u8>) -> Result<DynamicImage> {
    if matches!(bytes[..], [b'P', b'1'..=b'3', ..]) {
        // The decoder takes comments in the header only.
        let mut in_comment = false;
        bytes.retain(|&byte| {
            in_comment = byte == b'#' || (in_comment && byte != b'\n' && byte != b'\r');
            !in_comment
        });
    }
    let reader = ImageReader::new(Cursor::new(&bytes)).with_guessed_format().map_err(broken)?;
    let decoder = reader.into_decoder().map_err(broken)?;
    let (width, height) = decoder.dimensions();
    limits::check((width as usize).saturating_mul(height as usize), limits::CELLS, "cells")?;
    if width == 0 || height == 0 {
        return Err(Error::new("has no pixels; save the map again"));
    }
    let image = DynamicImage::from_decoder(decoder).map_err(broken)?;
    let maximum = PnmDecoder::new(Cursor::new(&bytes)).map_or(255, |decoder| decoder.header().maximal_sample());
    Ok(if maximum == 255 || image.color().channel_count() > 1 { image } else { rounded_down(image, maximum).into() })
}

/// The decoder rescales a PGM to the nearest grey, where map_server rounds down.
fn rounded_down(image: DynamicImage, maximum: u32) -> GrayImage {
    let deep = image.into_luma16();
    GrayImage::from_fn(deep.width(), deep.height(), |column, row| {
        let in_file = (f64::from(deep[(column, row)][0]) * f64::from(maximum) / 65535.0).round() as u32;
        [(in_file * 255 / maximum.max(1)) as u8].into()
    })
}

fn broken(error: impl std::error::Error) -> Error {
    let cause = printable(&error.to_string());
    Error::new(format!("is not a whole PGM, PNG, BMP or JPEG image ({cause}); if it is truncated, copy it again"))
}

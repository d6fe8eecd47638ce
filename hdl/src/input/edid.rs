use crate::video::Video;

/// The EDID 1.4 block that offers a source this one mode.
///
/// It has no extension, so an HDMI source sends plain DVI. The clock is rounded to 10 kHz, and a
/// porch or sync too long for its field is cut; the totals stay.
pub fn edid(video: &Video) -> [u8; 128] {
    let mut block = [0; 128];
    block[1..7].fill(0xff);
    // The maker, "TCN" in five-bit letters, and product 1.
    block[8..12].copy_from_slice(&[0x50, 0x6e, 1, 0]);
    // Made in 2026, to version 1.4.
    block[17..20].copy_from_slice(&[36, 1, 4]);
    // Digital, of this depth, on DVI. No size; gamma 2.2; sRGB, and the first timing is native.
    let depth = (video.bits as u8 - 4) / 2;
    block[20..25].copy_from_slice(&[0x81 | depth << 4, 0, 0, 120, 0x06]);
    block[25..35].copy_from_slice(&chromaticities());
    // No standard timings.
    block[38..54].fill(1);
    block[54..72].copy_from_slice(&timing(video));
    block[72..90].copy_from_slice(b"\0\0\0\xfc\0tcon\n        ");
    // Two unused descriptors.
    (block[93], block[111]) = (0x10, 0x10);
    block[127] = block.iter().fold(0, |sum: u8, byte| sum.wrapping_sub(*byte));
    block
}

/// x and y of sRGB's red, green, blue and white in ten bits each: the low two of all come first.
fn chromaticities() -> [u8; 10] {
    let mut bytes = [0; 10];
    let places = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329_f64];
    for (index, place) in places.into_iter().enumerate() {
        let fixed = (place * 1024.0).round() as u16;
        bytes[index / 4] |= (fixed as u8 & 3) << (6 - 2 * (index % 4));
        bytes[2 + index] = (fixed >> 2) as u8;
    }
    bytes
}

fn timing(video: &Video) -> [u8; 18] {
    let clock = (video.pixel_clock_hz + 5_000) / 10_000;
    let (h_blank, v_blank) = (video.h_total - video.width, video.v_total - video.height);
    let [h_porch, h_sync] = [video.h_front_porch, video.h_sync].map(|pixels| pixels.min(1023));
    let [v_porch, v_sync] = [video.v_front_porch, video.v_sync].map(|lines| lines.min(63));
    let signs =
        usize::from(video.vsync_active_high) << 2 | usize::from(video.hsync_active_high) << 1;
    let fields = [
        clock,
        clock >> 8,
        video.width,
        h_blank,
        video.width >> 8 << 4 | h_blank >> 8,
        video.height,
        v_blank,
        video.height >> 8 << 4 | v_blank >> 8,
        h_porch,
        h_sync,
        v_porch << 4 | v_sync & 15,
        h_porch >> 8 << 6 | h_sync >> 8 << 4 | v_porch >> 4 << 2 | v_sync >> 4,
    ];
    let mut bytes = [0; 18];
    bytes[..fields.len()].copy_from_slice(&fields.map(|field| field as u8));
    // Separate digital syncs.
    bytes[17] = 0x18 | signs as u8;
    bytes
}

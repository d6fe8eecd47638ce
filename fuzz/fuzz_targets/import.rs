//! EDID, its hex dumps, modelines, device trees and sizes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(Some(modes)) = tcon_fuzz::import::read(bytes)
        && let Ok(chosen) = modes.choose(None)
    {
        let mode = &modes.list[chosen];
        assert_eq!(modes.choose(Some(&(chosen + 1).to_string())).ok(), Some(chosen), "{mode}");
        for axis in [mode.horizontal.repaired(), mode.vertical.repaired()] {
            let blanking = axis.total.saturating_sub(axis.active).max(1);
            assert!(axis.front_porch + axis.sync <= blanking, "{:?}", mode.warnings());
        }
    }
});

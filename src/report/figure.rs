//! The figures that reports give, each with its names in one place.

use tcon_sim::{frame::Mode, glass::Figures};

pub struct Figure {
    /// In the JSON files.
    pub key: &'static str,
    pub label: &'static str,
    /// The label where room is short.
    pub short: &'static str,
    pub unit: &'static str,
    pub of: fn(&Figures) -> f64,
}

const fn figure([key, label, short, unit]: [&'static str; 4], of: fn(&Figures) -> f64) -> Figure {
    Figure { key, label, short, unit, of }
}

/// Those that people are shown.
pub const FIGURES: [Figure; 6] = [
    figure(["vcom_shift_mv", "Vcom shift", "Vcom", "mV"], |all| all.vcom_shift_mv),
    figure(["green_cast_percent", "Green cast", "green", "%"], |all| all.green_cast_percent),
    figure(["crosstalk_percent", "Crosstalk", "crosstalk", "%"], |all| all.crosstalk_percent),
    figure(["flicker_percent", "Flicker", "flicker", "%"], |all| all.flicker_percent),
    figure(["worst_dc_mv", "Worst DC", "DC", "mV"], |all| all.worst_dc_mv),
    figure(["driver_power_mw", "Driver power", "power", "mW"], |all| all.driver_power_mw),
];

impl Figure {
    /// The value, for people: to a tenth, but a small panel's power to three figures.
    pub fn text(&self, figures: &Figures) -> String {
        let value = (self.of)(figures);
        let decimals = match value.abs() {
            100.0.. => 0,
            ..1.0 if self.unit == "mW" => 3,
            ..10.0 if self.unit == "mW" => 2,
            _ => 1,
        };
        format!("{:.decimals$}", rounded(value, decimals as i32))
    }
}

/// `value` to so many decimals, and never −0.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}

/// The controller's choice in a few words.
pub fn mode_name(mode: Mode) -> String {
    let sticking = if mode.anti_sticking { ", anti-sticking" } else { "" };
    format!("H{}, POL{}{sticking}", mode.h_dots, mode.phase)
}

/// `count` of a thing whose plural ends in `s`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

//! `link.svg`: the sweeps of one lane as four charts.

use super::html::escape;
use tcon_sim::link::{Curve, Sweep};

const COLOURS: [&str; 4] = ["#222", "#e69f00", "#0072b2", "#cc79a7"];
const WIDTH: f64 = 440.0;
const HEIGHT: f64 = 290.0;

/// An axis: its title and its ticks, which are evenly spaced on its scale.
struct Axis {
    title: &'static str,
    ticks: Vec<f64>,
    logarithmic: bool,
}

impl Axis {
    fn linear(title: &'static str, first: f64, step: f64, steps: u32) -> Self {
        Self {
            title,
            ticks: (0..=steps).map(|tick| first + step * f64::from(tick)).collect(),
            logarithmic: false,
        }
    }

    fn decades(title: &'static str, low: f64, high: f64) -> Self {
        let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
        Self { title, ticks: powers.map(|power| 10_f64.powi(power)).collect(), logarithmic: true }
    }

    /// Where `value` lies, from 0 to 1. What lies off the axis is drawn at its end.
    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        let (low, high) = (scale(self.ticks[0]), scale(self.ticks[self.ticks.len() - 1]));
        ((scale(value) - low) / (high - low)).clamp(0.0, 1.0)
    }

    fn label(&self, tick: f64) -> String {
        if self.logarithmic && !(0.05..5000.0).contains(&tick) {
            format!("{tick:.0e}")
        } else {
            super::figure::rounded(tick, 3).to_string()
        }
    }
}

pub fn charts(title: &str, sweep: &Sweep, lane_rate_bps: f64) -> String {
    let ppm = || Axis::linear("clock error (ppm)", -15e3, 5e3, 6);
    let floor = 1.0 / sweep.bits as f64;
    let charts = [
        chart(
            "Random jitter tolerance",
            &ppm(),
            &Axis::linear("UI, peak to peak", 0.0, 0.1, 8),
            &sweep.random_jitter_tolerance,
        ),
        chart(
            "Sinusoidal jitter tolerance",
            &Axis::decades("jitter frequency (Hz)", 1e-5 * lane_rate_bps, 3e-2 * lane_rate_bps),
            &Axis::decades("UI, peak to peak", 0.1, 1000.0),
            &sweep.sine_jitter_tolerance,
        ),
        chart("Lock time", &ppm(), &Axis::linear("packets", 0.0, 16.0, 8), &sweep.lock_packets),
        chart(
            "Error rate (on the floor: no error)",
            &Axis::linear("random jitter (UI, peak to peak)", 0.3, 0.1, 5),
            &Axis::decades("share of payload bits", floor / 2.0, 1.0),
            &sweep.error_rate,
        ),
    ];
    let place = |(index, chart): (usize, &String)| {
        format!(
            "<g transform=\"translate({} {})\">\n{chart}</g>\n",
            WIDTH * (index % 2) as f64,
            28.0 + HEIGHT * (index / 2) as f64
        )
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\" font-family=\"sans-serif\" font-size=\"11\" text-anchor=\"middle\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n<text x=\"{WIDTH}\" y=\"18\" font-size=\"13\">{}</text>\n{}</svg>\n",
        2.0 * WIDTH,
        2.0 * HEIGHT + 28.0,
        escape(title),
        charts.iter().enumerate().map(place).collect::<String>()
    )
}

fn chart(title: &str, across: &Axis, up: &Axis, curves: &[Curve]) -> String {
    let (left, right, top, bottom) = (60.0, WIDTH - 24.0, 44.0, HEIGHT - 44.0);
    let x = |value: f64| left + (right - left) * across.share(value);
    let y = |value: f64| bottom - (bottom - top) * up.share(value);
    let text = |x: f64, y: f64, style: &str, text: &str| {
        format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {style}>{text}</text>\n")
    };
    let rule = |path: String| format!("<path d=\"{path}\" stroke=\"#ddd\"/>");
    let mut svg = text((left + right) / 2.0, 18.0, "font-weight=\"bold\"", title);
    svg += &text((left + right) / 2.0, bottom + 32.0, "", across.title);
    svg += &text(-(top + bottom) / 2.0, 18.0, "transform=\"rotate(-90)\"", up.title);
    for tick in &across.ticks {
        svg += &(rule(format!("M{:.1} {top}V{bottom}", x(*tick)))
            + &text(x(*tick), bottom + 15.0, "", &across.label(*tick)));
    }
    for tick in &up.ticks {
        svg += &(rule(format!("M{left} {:.1}H{right}", y(*tick)))
            + &text(left - 6.0, y(*tick) + 4.0, "text-anchor=\"end\"", &up.label(*tick)));
    }
    for (index, (curve, colour)) in curves.iter().zip(COLOURS).enumerate() {
        let points: Vec<String> = curve
            .points
            .iter()
            .map(|(at, value)| format!("{:.1},{:.1}", x(*at), y(*value)))
            .collect();
        svg += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"/>\n",
            points.join(" ")
        );
        svg += &text(
            left + 80.0 * index as f64,
            35.0,
            &format!("fill=\"{colour}\" text-anchor=\"start\""),
            curve.name,
        );
    }
    svg
}

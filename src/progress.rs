//! Progress on standard error: a bar on a terminal, and one line for each stage elsewhere.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::Duration;

pub struct Progress(ProgressBar);

impl Progress {
    /// A bar of `steps` steps, or a spinner where their number is not known.
    pub fn new(steps: Option<u64>) -> Self {
        let (bar, template) = match steps {
            Some(steps) => (ProgressBar::new(steps), "{spinner} {msg} {wide_bar} {percent}% {eta}"),
            None => (ProgressBar::no_length(), "{spinner} {msg} {elapsed}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self(bar)
    }

    /// Names the work that begins.
    pub fn stage(&self, message: &str) {
        if self.0.is_hidden() {
            eprintln!("{message}");
        }
        self.0.reset_eta();
        self.0.set_message(message.to_owned());
    }

    pub fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}

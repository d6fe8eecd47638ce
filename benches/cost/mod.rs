//! What one process cost.

use anyhow::{Result, ensure};
use std::process::Child;
use wait4::Wait4;

pub struct Cost {
    /// CPU time, which a busy machine disturbs less than the clock on the wall.
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    /// Waits for `child`, which must succeed.
    pub fn of(mut child: Child) -> Result<Self> {
        let end = child.wait4()?;
        ensure!(end.status.success(), "the measured command failed: {}", end.status);
        let seconds = (end.rusage.utime + end.rusage.stime).as_secs_f64();
        Ok(Self { seconds, megabytes: end.rusage.maxrss as f64 / 1e6 })
    }
}

//! A plain rust-hdl design that uses two of tcon's blocks: it counts the frames of a test pattern.
//!
//! `cargo run -p tcon-hdl --example frame_counter` simulates it, and prints its Verilog through
//! rust-hdl's own emitter.

use rust_hdl::prelude::*;
use tcon_hdl::{
    Config, step,
    video::{PatternSource, TimingRecovery},
};

#[derive(LogicBlock)]
struct FrameCounter {
    pub clock: Signal<In, Clock>,
    pub frames: Signal<Out, Bits<8>>,
    pub red: Signal<Out, Bits<8>>,
    source: PatternSource,
    timing: TimingRecovery,
    count: DFF<Bits<8>>,
}

impl Logic for FrameCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        clock!(self, clock, source, timing);
        self.source.reset.next = false;
        self.timing.reset.next = false;
        self.timing.de.next = self.source.de.val();
        self.timing.hsync.next = self.source.hsync.val();
        self.timing.vsync.next = self.source.vsync.val();
        self.timing.levels[0].next = self.source.red[0].val();
        self.timing.levels[1].next = self.source.green[0].val();
        self.timing.levels[2].next = self.source.blue[0].val();
        if self.timing.beat.val().frame_end {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.frames.next = self.count.q.val();
        // `get_bits` turns a run-time width into a fixed one; `.into()` goes the other way.
        self.red.next = self.timing.cells[0].val().get_bits::<8>(0);
    }
}

fn main() -> anyhow::Result<()> {
    let config = Config::parse("video.width=32 video.height=8 video.h_total=40 video.v_total=12")?;
    let mut design = step::power_up(FrameCounter {
        clock: Signal::default(),
        frames: Signal::default(),
        red: Signal::default(),
        source: PatternSource::new(&config),
        timing: TimingRecovery::new(&config),
        count: DFF::default(),
    });
    println!("{}", generate_verilog(&design));
    for _ in 0..3 * 40 * 12 + 40 {
        step::tick(&mut design, |design| &mut design.clock);
    }
    anyhow::ensure!(design.frames.val() == 3, "three frames should have passed");
    Ok(())
}

#[test]
fn it_counts_three_frames() {
    main().unwrap();
}

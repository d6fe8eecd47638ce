//! The rig of the embedded-clock link: three unrelated clocks, and the wires between the chips.

use super::{
    Audience, Outcome, Run, Starter,
    lanes::LaneMonitor,
    panel::Panel,
    probe::Probe,
    stage::{self, LinkEvent, Stage},
};
use crate::link::{
    FaultKind,
    wire::{BIT, Wires, reached, time},
};
use anyhow::Result;
use tcon_hdl::{Controller, catalog::AnyBlock, driver::SourceChain};

/// The controller's outputs that go straight to the source drivers' inputs.
const SIDE_WIRES: [(&str, &str); 4] =
    [("lock_out", "lock_in"), ("soe", "soe"), ("pol", "pol"), ("gsp", "gsp")];
const LINK_DOMAIN: [&str; 7] = ["lanes", "lock", "soe", "pol", "gsp", "gsc", "goe"];

pub fn play(run: &Run, start: &Starter, audience: &mut dyn Audience) -> Result<Outcome> {
    let (config, link) = (run.config, run.config.link());
    let blocks = (AnyBlock::new(Controller::new(config)), AnyBlock::new(SourceChain::new(config)));
    let (mut controller, mut chain, gates) = stage::start_all(config, blocks.0, blocks.1, start)?;
    let mut stage = Stage::new(run, &mut controller, Panel::new(config, &chain, gates)?, audience)?;
    let mut wires =
        Wires::new(&run.channel, config.driver().count, link.lane_rate_bps, link.samples_per_clock);
    let mut monitor = LaneMonitor::new(config, run.dump.as_deref())?;

    let (pixel_clock, link_clock, chain_clock) =
        (controller.clock("pixel_clock")?, controller.clock("link_clock")?, chain.clock("clock")?);
    let (lanes, samples) = (controller.outputs("lanes"), chain.inputs("samples"));
    let (lock, lock_out, chain_reset) =
        (controller.input("lock")?, chain.output("lock_out")?, chain.input("reset")?);
    let side_wires = SIDE_WIRES
        .iter()
        .map(|(from, to)| Ok((controller.output(from)?, chain.input(to)?)))
        .collect::<Result<Vec<_>>>()?;
    // The debug buses are idle.
    controller.set(controller.input("driver_sda")?, u64::MAX);
    for wire in ["scl", "sda"] {
        chain.set(chain.input(wire)?, u64::MAX);
    }

    let mut probe = Probe::new(run)?;
    let on_link_clock = |name: &str| LINK_DOMAIN.iter().any(|start| name.starts_with(start));
    let pixel_pins =
        probe.group("controller", &controller, "pixel_clock", config.video().clock_hz(), |name| {
            !on_link_clock(name)
        });
    let link_pins =
        probe.group("controller", &controller, "link_clock", link.clock_hz(), on_link_clock);
    let chain_pins = probe.group("drivers", &chain, "clock", link.receiver_clock_hz(), |_| true);

    let (bit_ns, pixel_bits) =
        (1e9 / link.lane_rate_bps, link.lane_rate_bps / config.video().clock_hz());
    let (pixel_period, mut next_pixel_clock) = (time(pixel_bits), time(pixel_bits));
    let (mut bits, mut pixel_clocks, mut resets) = (0_u64, 0_u64, 0_u64);
    while !stage.over {
        bits += link.bits_per_clock as u64;
        let now = bits.wrapping_mul(BIT);
        // The last pixel clock before a link clock shares its evaluation, which saves a third of
        // the time. To the crossings between them, that is only one more order of edges.
        let mut link_has_ticked = false;
        while reached(now, next_pixel_clock) {
            next_pixel_clock = next_pixel_clock.wrapping_add(pixel_period);
            pixel_clocks += 1;
            link_has_ticked = !reached(now, next_pixel_clock);
            stage.drive_video(&mut controller)?;
            controller.tick(if link_has_ticked {
                pixel_clock | link_clock
            } else {
                pixel_clock
            })?;
            stage.watch_status(&controller);
            if !probe.full {
                probe.record(&pixel_pins, &controller, pixel_clocks as f64 * pixel_bits * bit_ns);
            }
        }
        if !link_has_ticked {
            controller.tick(link_clock)?;
        }
        if !probe.full {
            probe.record(&link_pins, &controller, bits as f64 * bit_ns);
        }

        while let Some(LinkEvent { fault, begins }) = stage.link_event() {
            match fault.kind {
                FaultKind::FlipBit if begins => wires
                    .flip_next(fault.lane, (fault.place * 1e6) as u64 % link.packet_bits as u64),
                FaultKind::CutLane => wires.cut(fault.lane, begins),
                FaultKind::ResetDriver => {
                    resets = resets & !(1 << fault.lane) | u64::from(begins) << fault.lane
                }
                _ => {}
            }
            chain.set(chain_reset, resets);
        }
        let words = || lanes.iter().map(|lane| controller.get(*lane));
        wires.send(words(), link.bits_per_clock);
        monitor.watch(words(), link.bits_per_clock)?;
        if stage.watch_gates(&controller)? {
            stage.panel.glass.link_toggles += monitor.take_line_toggles();
        }

        for (from, to) in &side_wires {
            chain.set(*to, controller.get(*from));
        }
        while wires.clock_is_due() {
            for (lane, pin) in samples.iter().enumerate() {
                chain.set(*pin, wires.samples(lane));
            }
            chain.tick(chain_clock)?;
            wires.end_clock();
            stage.panel.watch_columns(&chain);
            if !probe.full {
                probe.record(
                    &chain_pins,
                    &chain,
                    (wires.clock_bits() + link.bits_per_clock as f64) * bit_ns,
                );
            }
        }
        controller.set(lock, chain.get(lock_out));
        stage.watch_lock(chain.get(lock_out) == 1);
    }
    monitor.finish()?;
    let mut outcome = stage.finish()?;
    probe.finish(&mut outcome)?;
    Ok(outcome)
}

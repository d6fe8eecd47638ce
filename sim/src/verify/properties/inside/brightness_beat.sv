// A sample is at most 45, and a frame has one for every eighth pixel of every fourth row.
localparam F_SAMPLES = (`WIDTH + 7) / 8 * ((`HEIGHT + 3) / 4);
reg [23:0] f_samples = 0;
always @(posedge clock) f_samples <= summed_late[3] ? 0 : f_samples + (sample != 0);
always @* begin
    assume(f_samples + (sample != 0) <= F_SAMPLES);
    bounded: assert(total <= 45 * f_samples);
    no_wrap: assert(total + sample < 1 << $bits(total));
    adds: cover(total != 0);
end

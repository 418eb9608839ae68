# LinuxCNC in inches, with a subroutine and arcs in XZ. The oracle takes its path from rs274.
units: inch
machine: plain-mill.yaml
program: groove.ngc
offsets: { G54: centre }
start: home
tools:
  1: { shape: bull, diameter: 0.5, cornerRadius: 0.03, flute: 0.75, stickout: 1.25, holder: er32 }
  2: { shape: ball, diameter: 0.375, flute: 0.6, stickout: 1.1, holder: er20 }
stock: { size: [3.2, 2.2, 0.9], zero: top-centre }
fixtures: [{ vise: { grip: 0.4 } }]

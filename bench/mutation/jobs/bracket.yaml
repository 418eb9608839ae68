# Fanuc, in a vise: facing, a compensated outline, a pocket, and tapped holes.
machine: haas-vf2
dialect: fanuc
program: bracket.nc
offsets: { G54: centre }
tools:
  1: { shape: face-mill, diameter: 50, flute: 6, stickout: 40, holder: shell-arbor }
  2: { shape: flat, diameter: 10, flute: 20, stickout: 30, holder: er32 }
  3: { shape: drill, diameter: 5, flute: 30, stickout: 45, holder: er16 }
  4: { shape: tap, diameter: 6, pitch: 1, flute: 18, stickout: 35, holder: er20 }
stock: { box: { min: [-50, -30, -19], max: [50, 30, 1] } }
fixtures: [{ vise: { grip: 6 } }]

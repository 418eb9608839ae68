# The second operation on NIST's box, as its Hurco ran it. The blank, the vise and the tools' lengths are guesses.
units: inch
machine: hurco.yaml
program: corpus/runs/nist_hurco/box_op2/program.NC
stock: { box: { min: [1.14, -1.62, -0.8], max: [2.85, -1.14, 0] } }
fixtures: [{ vise: { grip: 0.11 } }]
offsets: { G54: centre, G58: [0, 0, 4] }
tools:
  3: { shape: flat, diameter: 0.2362, flute: 0.71, stickout: 1.58, holder: er32 }
  21: { shape: cone, diameter: 0.125, flute: 0.4724, stickout: 1.58, holder: er32 }

# NIST's first operation on part 827-9999-904, on the blank that its setup sheet gives. The tools' lengths are guesses.
units: inch
machine: haas-vf2
program: corpus/nc/fanuc/nist_d2mi_904_OP1.NC
control: { keepOffsets: true }
stock: { size: [4.237, 4.178, 1], zero: left-back-bottom, at: [-0.1, 0.72, -0.8108] }
fixtures: [{ vise: { grip: 0.25, parallel: 0.03 } }]
offsets: { G54: centre }
part:
  { mesh: corpus/meshes/nist_827-9999-904.stp, rotate: [180, 0, 0], at: [0, 0, -0.168], tolerance: 0.1 mm }
tools:
  1: { shape: face-mill, diameter: 3, flute: 0.3937, stickout: 1.58, holder: shell-arbor }
  2: { shape: flat, diameter: 0.5, flute: 1.5, stickout: 2.1, holder: er32, teeth: 2 }
  3: { shape: flat, diameter: 0.25, flute: 0.75, stickout: 1.58, holder: er32, teeth: 2 }
  4: { shape: bull, diameter: 0.25, cornerRadius: 0.032, flute: 0.75, stickout: 1.58, holder: er32, teeth: 2 }
  5: { shape: flat, diameter: 0.25, flute: 0.75, stickout: 1.58, holder: er32, teeth: 2 }
  6: { shape: cone, allowance: 0.01, diameter: 0.25, angle: 90, flute: 0.748, stickout: 1.58, holder: er32 }
  7: { shape: drill, diameter: 0.1285, flute: 0.78, stickout: 1.58, holder: er32 }
  8: { shape: cone, allowance: 0.01, diameter: 0.3125, angle: 90, flute: 0.937, stickout: 1.58, holder: er32 }
  9: { shape: drill, diameter: 0.238, flute: 1.43, stickout: 2.02, holder: er32 }
  10: { shape: reamer, diameter: 0.2505, flute: 1.51, stickout: 2.1, holder: er32 }
  11: { shape: drill, diameter: 0.2813, flute: 1.69, stickout: 2.28, holder: er32 }

# LinuxCNC, between two clamps. The oracle takes its path from rs274.
machine: plain-mill.yaml
program: flange.ngc
offsets: { G54: [0, 0, 45] }
start: home
tools:
  1: { shape: flat, diameter: 10, flute: 16, stickout: 32, holder: [{ diameter: 34, length: 60 }] }
  2: { shape: drill, diameter: 6.6, flute: 30, stickout: 48, holder: [{ diameter: 28, length: 70 }] }
stock: { box: { min: [-55, -35, -20], max: [55, 35, 0] } }
fixtures:
  - { name: subplate, box: { min: [-110, -60, -45], max: [110, 60, -20] } }
  - { name: left-clamp, box: { min: [-100, -12, 0], max: [-48, 12, 14] } }
  - { name: right-clamp, box: { min: [48, -12, 0], max: [100, 12, 14] } }

# Fanuc on four axes, in a chuck: indexed flats, a keyway, and a groove cut while A turns.
machine: generic-xyza
dialect: fanuc
program: shaft.nc
offsets: { G54: [-440, 0, 0] }
tools:
  1: { shape: flat, diameter: 16, flute: 25, stickout: 45, holder: [{ diameter: 42, length: 70 }] }
  2: { shape: ball, diameter: 6, flute: 12, stickout: 35, holder: [{ diameter: 22, length: 90 }] }
stock: { cylinder: { base: [0, 0, 0], axis: [1, 0, 0], diameter: 40, length: 100 } }
fixtures:
  - { name: chuck, cylinder: { base: [-60, 0, 0], axis: [1, 0, 0], diameter: 125, length: 60 } }

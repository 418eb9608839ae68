# Grbl on a router, with a spoilboard and two hold-downs.
machine: generic-router
dialect: grbl
program: sign.gcode
offsets: { G54: [0, 0, 27] }
tools:
  1: { shape: flat, diameter: 6, flute: 14, stickout: 28, holder: [{ diameter: 22, length: 20 }] }
stock: { box: { min: [-15, 0, -9], max: [115, 80, 0] } }
fixtures:
  - { name: spoilboard, box: { min: [-60, -40, -27], max: [160, 120, -9] }, cuttable: 0.5 }
  - { name: left-clamp, box: { min: [-45, 30, 0], max: [-5, 50, 10] } }
  - { name: right-clamp, box: { min: [105, 30, 0], max: [145, 50, 10] } }

# Haas on a trunnion, with dynamic work offsets and a local subprogram.
machine: haas-umc750
program: block.nc
offsets: { G54: [0, 0, 190] }
tools:
  1:
    {
      shape: flat,
      diameter: 16,
      flute: 30,
      stickout: 50,
      holder: [{ diameter: 36, length: 70 }, { diameter: 63, length: 25 }],
    }
  2:
    {
      shape: drill,
      diameter: 8,
      flute: 35,
      stickout: 55,
      holder: [{ diameter: 28, length: 70 }, { diameter: 63, length: 25 }],
    }
stock: { box: { min: [-30, -30, -50], max: [30, 30, 0] } }
fixtures:
  - { name: riser, cylinder: { base: [0, 0, -190], diameter: 200, topDiameter: 120, length: 100 } }
  - { name: vise, box: { min: [-35, -55, -90], max: [35, 55, -50] } }

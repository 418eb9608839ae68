# A finished plate on a riser, with a probe to inspect it. G54 is at a top corner.
machine: generic-3axis
dialect: fanuc
offsets:
  G54: [-40, -25, 60]
tools:
  20:
    shape: probe
    diameter: 4
    shank: 2.5
    stickout: 50
    pretravel: 0.005
    noise: 0.0005
    holder: [{ diameter: 40, length: 60 }]
part: { mesh: plate.step }
fixtures:
  - name: riser
    box: { min: [8, 5, -60], max: [72, 45, -20] }

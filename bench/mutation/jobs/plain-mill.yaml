# It changes tools where it stands, since rs274 knows of no move to a changer.
extends: generic-3axis
id: plain-mill
joints:
  X: { travel: [-300, 300] }
  Y: { travel: [-200, 200] }
toolChange: { position: { Z: null } }
control: { dialect: linuxcnc, units: mm, startsNearWork: false }

# A Hurco applies each tool's length by itself.
extends: generic-3axis
id: hurco
control: { needsG43: false }

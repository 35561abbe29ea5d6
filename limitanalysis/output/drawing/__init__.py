"""The geometry of a drawing, which the plots, the report and the live page share. It needs no matplotlib."""

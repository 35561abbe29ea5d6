from . import plots as plots
from .displays import as_data as as_data
from .displays import summarise as summarise
from .equations import virtual_work as virtual_work
from .plots.defaults import picture as picture
from .symbols import Symbols as Symbols
from .tables import write_csv as write_csv
from .worksheets import save_worksheet as save_worksheet

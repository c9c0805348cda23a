from .objectives import Harmonic as Harmonic
from .objectives import Nash as Nash
from .objectives import PiecewiseHarmonic as PiecewiseHarmonic
from .outcomes import best_outcome as best_outcome
from .outcomes import tied_outcomes as tied_outcomes
from .problem import Problem as Problem

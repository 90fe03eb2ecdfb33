## supopt_controller for a nonlinear plant.  Each step is a call of the solver,
## so the controller keeps the options as they were given, and its last plan.

function ctl = nonlinear_controller (sys, T, varargin)
  caller = "supopt_controller";
  if (nargin < 2)
    error ("supopt:usage", "supopt_controller: expected (sys, T, ...)");
  endif
  options = named_values (varargin, [__supopt_nonlinear__(), {"horizon"}],
                          caller);
  [horizon, options] = take_option ({options}, "horizon", "shrinking");
  if (! (ischar (horizon)
         && any (strcmpi (horizon, {"shrinking", "receding"}))))
    error ("supopt:value:horizon",
           'supopt_controller: horizon must be "shrinking" or "receding"');
  endif
  plant = nonlinear_plant (caller, sys, NaN (sys.states, 1));
  steps = __supopt_nonlinear__ ([], plant, plant.A(:,1), T, options{:});
  ctl.nonlinear = struct ("version", 1, "plant", plant, "h", double (T) / steps,
                          "steps", steps,
                          "recedes", strcmpi (horizon, "receding"), "now", 0,
                          "options", cell2struct (options(2:2:end),
                                                  options(1:2:end), 2),
                          "since", struct (), "first", []);
  ctl.nonlinear.plant.caller = "supopt_feedback";
endfunction

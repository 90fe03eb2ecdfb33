## supopt_feedback for a nonlinear plant: the solver iterates from the last
## plan, shifted by one step.

function [u, ctl, info] = nonlinear_feedback (ctl, x, varargin)
  state = ctl.nonlinear;
  check (state, x);
  widths = nonlinear_settings (state.plant, state.options);
  given = named_values (varargin, fieldnames (widths)', "supopt_feedback");
  for [value, name] = given
    state.options.(name) = value;
    state.since.(name) = state.now;
  endfor
  if (state.now == 0)
    state.first = double (x(:));
  endif
  steps = state.steps - state.now * ! state.recedes;
  clock = [state.now * state.h, 1];
  [plan, obj, info] = __supopt_nonlinear__ (clock, state.plant, x,
                                            steps * state.h,
                                            ahead (state, steps, widths));
  if (any (isnan (plan(:))))
    error ("supopt:value:x", "supopt_feedback: %s", info.message);
  endif
  u = plan(1,:)';
  ctl.nonlinear = moved_on (state, plan, info.x);
  info = nonlinear_info (info, state.plant, plan, clock(1));
  info.obj = obj;
endfunction

function check (state, x)
  names = {"version", "plant", "h", "steps", "recedes", "now", "options", ...
           "since", "first"};
  if (! (isscalar (state) && all (isfield (state, names))
         && isequal (state.version, 1)))
    error ("supopt:type:ctl",
           "supopt_feedback: ctl is damaged, or from a later version");
  elseif (! state.recedes && state.now >= state.steps)
    error ("supopt:value:ctl",
           "supopt_feedback: ctl has used all %d steps of its horizon",
           state.steps);
  elseif (! (isnumeric (x) && isreal (x) && isvector (x) && all (isfinite (x))
             && numel (x) == state.plant.states))
    error ("supopt:value:x",
           "supopt_feedback: x must be %d finite numbers, one for each state",
           state.plant.states);
  endif
endfunction

## The options of the STEPS that are planned now.
function options = ahead (state, steps, widths)
  options = state.options;
  options.N = steps;
  for [value, name] = options
    if (! (isfield (widths, name) && widths.(name) > 0 && isnumeric (value))
        || numel (value) <= widths.(name))
      continue;
    endif
    past = state.now * ! state.recedes;
    if (isfield (state.since, name))
      past = state.now - state.since.(name);
    endif
    value = merge (widths.(name) == 1, value(:), value);
    options.(name) = value(min (past + (1:steps), end),:);
  endfor
  if (isfield (options, "waypoints") && ! isempty (options.waypoints))
    times = options.waypoints(:,1) - state.now * state.h;
    options.waypoints(:,1) = times;
    options.waypoints(times < 1e-9 * state.h,:) = [];
  endif
  if (! state.recedes && state.now > 0 && isfield (options, "periodic")
      && any (options.periodic))
    options = ending_at (options, state.first);
  endif
endfunction

function options = ending_at (options, x)
  [H, g] = deal (eye (numel (x)), x);
  if (all (isfield (options, {"H", "g"})) && ! isempty (options.g))
    H = [reshape(options.H, [], numel (x)); H];
    g = reshape (options.g, rows (H) - numel (x), []);
    g = [g; repmat(x, 1, columns (g))];
  endif
  [options.H, options.g, options.periodic] = deal (H, g, false);
endfunction

function state = moved_on (state, u, x)
  state.now += 1;
  state.options.uprev = u(1,:);
  last = rows (u)(state.recedes);
  state.options.u0 = u([2:end, last],:);
  state.options.xguess = x([2:end, last + 1],:);
  state.options.support = [];
  if (! state.recedes && isfield (state.options, "budget")
      && ! isempty (state.options.budget))
    state.options.budget = max (state.options.budget(:)'
                                - state.h * abs (u(1,:)), 0);
  endif
endfunction

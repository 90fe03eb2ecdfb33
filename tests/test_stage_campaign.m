## Seeded problems that combine the costs and constraints at random, against the
## same problem as one sparse program.

%!function compare (seed, varargin)
%!  args = random_terms (seed, 3 + mod (37 * seed, 60));
%!  [info, optimum] = compare_terms (args, varargin{:});
%!  if (! isempty (varargin) && strcmp (info.status, "optimal"))
%!    assert_good_trace (info, optimum, args{end}.sense);
%!  endif
%!endfunction

%!test each_seed (100, @compare)
%!test each_seed (25, @(seed) compare (1000 + seed, "trace", true))

## Equations that repeat each other; no objective; a start that is free and runs
## away; a peak far above its first guess; and an input that is unused at first.
%!test arrayfun (@compare, [544 353 247 1662 979 774 2419 2340]);

## An optimum that costs nothing, or that is flat where rounding is magnified.
%!test arrayfun (@compare, [630 3409 4039 4799 6066 9224 10220 15870 18699]);

## A peak far from its start; a periodic start that drifts, or has no limit.
%!test arrayfun (@compare, [2753 8181 12015 1633 2768 3576 5862 17826 19033]);

## A periodic state that nothing drives is zero.
%!test arrayfun (@compare, [4693 10717]);

## Unbounded along a delayed input, which the ridge holds to equal steps.
%!test compare (4783);

## No iterate gains from missing a constraint.
%!test arrayfun (@(seed) compare (seed, "trace", true), [1948 2100 2235]);

%!test  # short steps from a start that is nearly feasible
%! compare_terms (random_terms (21733, 500));

%!test  # against glpk, where all is linear
%! count = 0;
%! for seed = 201:240
%!   args = random_terms (seed, 25);
%!   model = full_control_program (args{:});
%!   [~, obj, info] = supopt_ocp (args{:});
%!   if (! isfield (model, "P") && strcmp (info.status, "optimal"))
%!     assert (obj, glpk_optimum (model) + model.offset,
%!             1e-6 * max (1, abs (obj)));
%!     count++;
%!   endif
%! endfor
%! assert (count >= 10);

%!test  # our own answers as starts, and every stop from there
%! for seed = 301:325
%!   args = random_terms (seed, 30);
%!   [u, best, cold] = supopt_ocp (args{:});
%!   if (! strcmp (cold.status, "optimal"))
%!     continue;
%!   endif
%!   slack = 1e-7 * max (1, abs (best));
%!   for start = {"u0", u; "support", cold.support}'
%!     [~, obj, info] = supopt_ocp (args{:}, start{:});
%!     assert ({info.status, obj}, {"optimal", best}, slack);
%!   endfor
%!   [~, judge] = full_control_program (args{:});
%!   for most = [0 2 4 7]
%!     [u, obj, info] = supopt_ocp (args{:}, "max_iter", most);
%!     if (info.feasible)
%!       [objective, miss] = judge (info.x, u);
%!       assert ([objective, miss], [obj, 0], 1e-7 * max ([1, abs(obj)]));
%!       assert (abs (obj - best) <= info.beta + slack);
%!     endif
%!   endfor
%! endfor

%!test  # a delayed input with loose bounds or none, in the stage solver
%! for seed = 1:12
%!   rand ("state", seed);
%!   draw = @(varargin) 2 * rand (varargin{:}) - 1;
%!   most = [merge(seed > 6, 1e6, Inf), 1];
%!   args = {draw(3, 3) / 3, draw(3, 2), zeros(1, 3), 2, "N", 400, ...
%!           "umin", -most, "umax", most, "input_delay", 0.5, ...
%!           "c", draw(1, 3), "xmin", -[1 1 1], "xmax", [1 1 1], ...
%!           "waypoints", [1, 0, NaN, NaN]};
%!   [~, obj, info] = supopt_ocp (args{:});
%!   model = full_control_program (args{:});
%!   assert ({info.status, obj},
%!           {"optimal", glpk_optimum(model) + model.offset}, 1e-6);
%! endfor

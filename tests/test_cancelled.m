## Two drives follow one command, so their twist and its integral are zero but
## for rounding.  Each answer is that of the first drive alone.

%!shared A, B, one, goal
%! A = blkdiag ([0 1; 0 -0.2], [0 1; 0 -0.2], [0 0; 1 0]);
%! A(5,[2 4]) = [0.3 -0.1];
%! B = [0; 0.7; 0; 2.1; 0; 0];
%! one = {A(1:2,1:2), B(1:2), [0 0]};
%! goal = [1 0 3 0 0 0];

%!test
%! for options = {{"fuel", 1}, {"fuel", 1, "exact", true}, {"R", 1}, ...
%!                {"R", 1, "N", 5000}, {"R", 1, "input_delay", 0.35}}
%!   [~, best] = supopt_ocp (one{:}, 4, "target", [1 0], options{1}{:});
%!   for twist = [Inf, 0]
%!     [~, obj, info] = supopt_ocp (A, B, 0 * goal, 4, "target", goal,
%!                                  "xmax", [Inf(1, 4), twist, twist],
%!                                  options{1}{:});
%!     assert ({info.status, obj}, {"optimal", best}, 1e-8);
%!   endfor
%! endfor

%!test
%! for speed = [Inf, 0.5]
%!   [~, best] = supopt_mintime (one{:}, [1 0], "xmax", [Inf, speed]);
%!   [~, T, info] = supopt_mintime (A, B, 0 * goal, goal,
%!                                  "xmax", [Inf, speed, Inf(1, 4)]);
%!   assert ({info.status, T}, {"optimal", best}, 1e-6);
%! endfor

%!test  # a twist cannot be had
%! goal(5) = 1e-3;
%! [~, ~, timed] = supopt_mintime (A, B, 0 * goal, goal);
%! assert (timed.status, "infeasible");
%! for cost = {"fuel", "R"}
%!   [~, ~, info] = supopt_ocp (A, B, 0 * goal, 4, "target", goal, cost{1}, 1);
%!   assert (info.status, "infeasible");
%! endfor

%!test  # the same plant as a function
%! goal(5) = 0;
%! sys = supopt_nonlinear (@(t, x, u) A * x + B * u, 6, 1, "vectorized", true);
%! u = [1; 1; -1; -1];
%! assert (supopt_simulate (sys, 0 * goal, 0:4, u),
%!         supopt_simulate (A, B, 0 * goal, 0:4, u), 1e-8);
%! for cost = {"fuel", "R"}
%!   [~, best] = supopt_ocp (one{:}, 4, "target", [1 0], cost{1}, 1, "N", 50);
%!   [~, obj, info] = supopt_ocp (sys, 0 * goal, 4, "target", goal, cost{1}, 1,
%!                                "N", 50);
%!   assert ({info.status, obj}, {"optimal", best}, 1e-6);
%! endfor

## Guaranteed and chance constraints, against closed forms and simulation.

## A random plant with feedback, delays, mixed rows and data that vary.
%!function P = random_game (seed)
%!  [n, r, q, P.N] = deal (randi (3), randi (2), randi (2), 8);
%!  [A, E] = deal (0.5 * randn (n), randn (n, q));
%!  P.A = merge (mod (seed, 3) == 0, {@(t) A * (1 + sin(t))}, {A}){1};
%!  P.E = merge (mod (seed, 7) == 0, {@(t) E * cos(t)}, {E}){1};
%!  [P.B, P.K, P.x0] = deal (randn (n, r), 0.4 * randn (r, n), randn (1, n));
%!  P.T = 2;
%!  P.plant = {"input_delay", [0, 0, 0.25, 0.4](randi (4))};
%!  if (rand () < 0.3)
%!    P.plant(3:6) = {"Ad", 0.5 * randn(n), "state_delay", 0.25 + rand()};
%!  endif
%!  P.middle = 0.1 * randn (P.N, q);
%!  P.radius = merge (rand () < 0.5, ones (P.N, q), randi (3, P.N, q) - 1) / 50;
%!  [P.C, P.D] = deal (randn (2, n), [zeros(1, r); randn(1, r)]);
%!  costs = {"c", randn(1, n); "cx", randn(1, n); "cu", randn(1, r); "fuel", 1
%!           "Q", 1; "R", 1; "Qf", 1; "Qy", [2 1; 1 2]; "Rdu", 0.1; "track", 1
%!           "variation", 0.3; "peak", 1};
%!  picked = rand (rows (costs), 1) < 0.3;
%!  picked(4:end) &= mod (seed, 4) > 0;
%!  P.linear = ! any (picked(4:end));
%!  P.costs = [costs(picked,:)'(:)', {"C", P.C, "D", P.D, "uprev", 0, ...
%!             "yref", 0.3, "sense", merge(rand() < 0.5, "min", "max")}];
%!endfunction

%!function w = forcing (P, d)
%!  w = [];
%!  for k = 1:P.N
%!    E = P.E;
%!    if (is_function_handle (E))
%!      E = E ((k - 0.5) * P.T / P.N);
%!    endif
%!    w(k,:) = d(k,:) * E';
%!  endfor
%!endfunction

## Each pass settles the input of one more step.
%!function [x, u] = closed_loop (P, info, d)
%!  [x, w] = deal (info.x, forcing (P, d));
%!  for pass = 1:P.N
%!    u = info.u - (x - info.x)(1:end-1,:) * P.K';
%!    x = supopt_simulate (P.A, P.B, P.x0, info.t, u, "w", w, P.plant{:});
%!  endfor
%!endfunction

%!function v = values (P, info, d)
%!  [x, u] = closed_loop (P, info, d);
%!  y = [x(2:end,:) * P.C(1,:)', x(1:end-1,:) * P.C(2,:)' + u * P.D(2,:)'];
%!  v = [x(:); u(:); y(:); diff([0 * u(1,:); u])(:) * P.N / P.T];
%!endfunction

## A column for each entry of d: how it moves the values.
%!function G = responses (P, info)
%!  G = [];
%!  for e = 1:numel (P.middle)
%!    d = P.middle;
%!    d(e) += 1;
%!    G(:,e) = values (P, info, d) - values (P, info, P.middle);
%!  endfor
%!endfunction

%!function obj = objective (P, info, d)
%!  [~, u] = closed_loop (P, info, d);
%!  [~, obj, ~] = supopt_ocp (P.A, P.B, P.x0, P.T, "N", P.N, P.plant{:},
%!                            "w", forcing (P, d), "umin", u, "umax", u,
%!                            P.costs{:});
%!endfunction

%!function [obj, info] = play (P, varargin)
%!  [~, obj, info] = supopt_ocp (P.A, P.B, P.x0, P.T, "N", P.N, P.plant{:},
%!                               P.costs{:}, "E", P.E, "K", P.K,
%!                               "dmin", P.middle - P.radius,
%!                               "dmax", P.middle + P.radius, varargin{:});
%!endfunction

%!function check_box (seed)
%!  P = random_game (seed);
%!  limits = {"dumin", -3, "dumax", 3, "ymin", [-Inf -9999]};
%!  [obj, info] = play (P, limits{:});
%!  if (info.withstood < 1)
%!    P.radius *= 0.99 * info.withstood;
%!    [obj, info] = play (P, limits{:});
%!  endif
%!  assert (info.status, "optimal");
%!  v = values (P, info, P.middle);
%!  margin = abs (responses (P, info)) * P.radius(:);
%!  tube = [info.xlow(:), info.xhigh(:); info.ulow(:), info.uhigh(:)
%!          info.ylow(:), info.yhigh(:)];
%!  assert (tube, (v + margin * [-1, 1])(1:rows (tube),:), 1e-7);
%!  assert (max (abs ([info.ulow(:); info.uhigh(:)])) <= 1 + 1e-8);
%!  rates = (abs (v) + margin)(rows (tube)+1:end);
%!  active = abs (info.mu_du(:)) > 1e-5;
%!  assert (max (rates) <= 3 + 1e-7 && all (rates(active) > 3 - 1e-5));
%!  assert (objective (P, info, P.middle), obj, 1e-6);
%!  sense = merge (strcmp (P.costs{end}, "min"), 1, -1);
%!  for d = {info.worst, P.middle + P.radius .* sign(randn (size (P.radius)))}
%!    assert (sense * (objective (P, info, d{1}) - info.guaranteed) <= 1e-6);
%!  endfor
%!  if (P.linear)
%!    assert (objective (P, info, info.worst), info.guaranteed, 1e-6);
%!  endif
%!endfunction

## A smooth objective is quadratic in d, so differences give its mean exactly.
%!function check_noise (seed)
%!  P = random_game (seed);
%!  kinked = find (cellfun (@(c) any (strcmp (c, {"fuel", "track", "peak", ...
%!                                                "variation"})), P.costs));
%!  P.costs([kinked, kinked + 1]) = [];
%!  root = 0.02 * randn (columns (P.middle));
%!  [obj, info] = play (P, "noise", root * root', "risk", 0.1,
%!                      "umin", -3, "umax", 3);
%!  G = responses (P, info);
%!  spread = kron (root, eye (P.N));
%!  margin = abs (G) * P.radius(:) ...
%!           + sqrt (2) * erfcinv (0.2) * sqrt (sumsq (G * spread, 2));
%!  assert ((info.xhigh - info.x)(:), margin(1:numel (info.x)), 1e-7);
%!  expected = obj;
%!  for d = [spread, -spread]
%!    moved = P.middle + reshape (d, P.N, []);
%!    expected += (objective (P, info, moved) - obj) / 2;
%!  endfor
%!  assert (info.expected, expected, 1e-5);
%!endfunction

%!test each_seed (24, @check_box);
%!test each_seed (10, @check_noise);

%!testif ; ! isempty (getenv ("SUPOPT_CASES"))
%! addpath (getenv ("SUPOPT_CASES"));
%! cases = stage_cases ();
%! for problem = cases(strcmp ({cases.group}, "uncertain"))'
%!   [~, obj, info] = supopt_ocp (problem.args{:});
%!   assert (info.status, problem.status);
%!   assert (obj, problem.objective, -1e-7);
%! endfor

%!shared cart, wind, parked, stock
%! cart = {[0 1; 0 0], [0; 1], [0 0], 6, "N", 120, "fuel", 1};
%! wind = {"E", [0; 1], "dmin", -0.02, "dmax", 0.02};
%! parked = {"H", eye(2), "g", [4 5.5; -0.3 0.3]};
%! stock = {struct("A", 1, "B", 1, "h", 1), 3, 12, "w", -1, "E", 1, ...
%!          "K", 0.5, "umin", 0, "umax", 2, "xmin", 0};

%!test  # a steady wind is the worst, and brings the cart just to its bounds
%! [u, ~, info] = supopt_ocp (cart{:}, wind{:}, parked{:}, "xmax", [Inf 0.9]);
%! assert (info.xhigh - info.x, 0.02 * [info.t .^ 2 / 2, info.t], 1e-12);
%! ahead = supopt_simulate (cart{1:3}, info.t, u + 0.02);
%! behind = supopt_simulate (cart{1:3}, info.t, u - 0.02);
%! assert ([max(ahead(:,2)), ahead(end,2), behind(end,1)], [0.9 0.3 4], 1e-8);

%!test  # an input that keeps its margin from a bound is on that level
%! [~, ~, info] = supopt_ocp (cart{:}, wind{:}, parked{:}, "K", [1 1.8]);
%! assert (size (info.switch_times{1}), [2, 1]);

%!test  # an active bound is crossed as often as the risk says
%! [u, ~, info] = supopt_ocp (stock{:}, "noise", 0.04, "risk", 0.1, "cx", 0.1,
%!                            "fuel", 1, "track", 0.2, "yref", 0.3);
%! randn ("state", 1);
%! [x, cost] = deal (3 * ones (1e5, 1), 0);
%! for k = 1:12
%!   order = u(k) - 0.5 * (x - info.x(k));
%!   cost += 0.1 * x + abs (order);
%!   x += order - 1 + 0.2 * randn (size (x));
%!   cost += 0.2 * abs (x - 0.3);
%!   crossed(k,:) = mean ([x, order] < 0);
%! endfor
%! active = abs ([info.xlow(2:end), info.ulow]) < 1e-9 & info.uhigh > u;
%! assert (sum (active) > 0 & max (crossed) < 0.104);
%! assert (crossed(active), 0.1 + 0 * crossed(active), 0.004);
%! assert (mean (cost), info.expected, 0.01);
%! assert (info.guaranteed, Inf);

%!test  # the share that is named can be withstood, and no more
%! for limits = {parked, {"H", [1 0], "g", [17 Inf]}, ...
%!               {parked{:}, "K", [9 6], "dumax", 2.1, "dumin", -2.1}, ...
%!               {"H", [1 0], "g", [4 Inf], "xmax", [Inf 1], "budget", 2}}
%!   game = @(s) nthargout (3, @supopt_ocp, cart{:}, limits{1}{:}, "E", [0; 1],
%!                          "dmin", -0.5 * s, "dmax", 0.5 * s);
%!   share = game (1).withstood;
%!   assert ({game(0.999 * share).status, game(1.001 * share).status},
%!           {"optimal", "infeasible"});
%!   assert (strfind (game (1).message, sprintf ("%.4g%%", 100 * share)) > 0);
%! endfor
%!warning <state 1 between 4 and 5.5 at t = 6 against more than 41.67%>
%! supopt_ocp (cart{:}, parked{:}, "E", [0; 1], "dmin", -0.1, "dmax", 0.1);
%!warning <state 1 = 4 at t = 6 exactly.*a range>
%! supopt_ocp (cart{:}, wind{:}, "target", [4 NaN]);
%!warning <waypoint_tolerance>
%! supopt_ocp (cart{:}, wind{:}, "waypoints", [3 1 NaN]);
%!warning <not to blame.*state 1 .= 40 at t = 6>
%! supopt_ocp (cart{:}, wind{:}, "H", [1 0], "g", [40 50]);

%!test  # a waypoint between grid points, reached in the worst wind
%! [~, ~, info] = supopt_ocp (cart{:}, wind{:}, "waypoints", [3.02 2 NaN],
%!                            "waypoint_tolerance", 0.2);
%! x = supopt_simulate (cart{1:3}, [info.t(1:61); 3.02], info.u(1:61) - 0.02);
%! assert (x(end,1), 1.8, 1e-8);

%!test  # what the disturbance does not reach may be fixed exactly
%! [~, fuel] = supopt_ocp (-0.1 * eye (2), [1; 0], [0 0], 4, "E", [0.3; 0.1],
%!                         "noise", 1, "H", [1 -3], "g", 1, "cu", 1, "umin", 0);
%! assert (fuel, -10 * log (0.9), 1e-5);

%!test  # "lqr" holds an unstable plant, with the gain of the Riccati equation
%! [A, B] = deal ([1.5 1; 0 1], [0; 1]);
%! plan = {struct("A", A, "B", B, "h", 1), [0.2 0], 2000, "Q", 1, "R", 2, ...
%!         "E", eye(2), "dmin", -0.02, "dmax", 0.02, "xmin", -1, "xmax", 1};
%! P = eye (2);
%! for k = 1:200
%!   K = (2 + B' * P * B) \ (B' * P * A);
%!   P = eye (2) + A' * P * (A - B * K);
%! endfor
%! [~, ~, info] = supopt_ocp (plan{:}, "K", "lqr");
%! assert ({info.status, info.K}, {"optimal", K}, 1e-10);
%! [~, ~, info] = supopt_ocp (plan{:});
%! assert ({info.status, info.withstood}, {"infeasible", 0});
%! assert (any (strfind (info.message, "state 1 between")));
%! assert (all (isnan ([info.xlow(:); info.worst(:); info.guaranteed])));

%!test  # the budget covers what the feedback uses
%! [u, ~, info] = supopt_ocp (stock{:}, "dmin", -0.1, "dmax", 0.1, "c", -1,
%!                            "budget", 14);
%! assert (sum (info.uhigh), 14, 1e-7);

%!test  # a soft bound is paid for where the tube crosses it
%! [~, ~, info] = supopt_ocp (cart{:}, wind{:}, parked{:}, "xmax", [Inf 0.6],
%!                            "soft_x", 2);
%! assert (info.crossed_x(:,2), max (info.xhigh(2:end,2) - 0.6, 0), 1e-12);
%! assert (info.costs.soft_x, 2 * 0.05 * sum (info.crossed_x(:)), 1e-8);

%!test  # smoothing keeps the margins, and "exact" says why it cannot
%! [~, ~, info] = supopt_ocp (cart{:}, wind{:}, parked{:}, "smooth", true,
%!                            "exact", true);
%! assert (info.xlow(end,1), 4, 1e-7);
%! assert (! info.exact && any (strfind (info.message, "disturbance")));

%!error id=supopt:usage:dmin supopt_ocp (cart{:}, wind{1:2})
%!error id=supopt:usage:dmax supopt_ocp (cart{:}, wind{1:4})
%!error id=supopt:usage:E supopt_ocp (cart{:}, wind{3:6})
%!error id=supopt:usage:noise supopt_ocp (cart{:}, wind{:}, "risk", 0.1)
%!error id=supopt:usage:K supopt_ocp (cart{:}, wind{:}, "K", "lqr")
%!error id=supopt:size:E supopt_ocp (cart{:}, wind{:}, "E", ones (3, 1))
%!error id=supopt:size:K supopt_ocp (cart{:}, wind{:}, "K", eye (2))
%!error id=supopt:value:dmin supopt_ocp (cart{:}, wind{:}, "dmin", 1)
%!error id=supopt:value:dmax supopt_ocp (cart{:}, wind{:}, "dmax", Inf)
%!error id=supopt:value:noise supopt_ocp (cart{:}, wind{:}, "noise", -1)
%!error <symmetric> supopt_ocp (cart{:}, "E", eye (2), "noise", [1 1; 0 1])
%!error id=supopt:value:risk supopt_ocp (stock{:}, "noise", 1, "risk", 5)

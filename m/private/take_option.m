## The value of one option, or ABSENT, and the other OPTIONS as pairs.

function [value, options] = take_option (options, name, absent)
  options = option_pairs (options);
  at = 2 * find (strcmpi (options(1:2:end-1), name));
  value = absent;
  if (! isempty (at) && ! isempty (options{at(end)}))
    value = options{at(end)};
  endif
  options([at - 1, at]) = [];
endfunction

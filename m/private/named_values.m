## options = named_values (args, known, caller)
## Name/value pairs, perhaps after one struct, as a struct with those of the
## KNOWN names that are given.  Names ignore case, unless two differ by it.

function options = named_values (args, known, caller)
  args = option_pairs (args);
  options = struct ();
  for k = 1:2:numel (args)
    if (! (ischar (args{k}) && isrow (args{k})))
      error ("supopt:option:name",
             "%s: expected the name of an option, but found a %dx%d %s",
             caller, rows (args{k}), columns (args{k}), class (args{k}));
    endif
    name = [known(strcmp(args{k}, known)), known(strcmpi(args{k}, known))];
    if (isempty (name))
      error ("supopt:option:unknown", "%s: %s", caller,
             __supopt_unknown_option__ (caller, args{k}, known));
    elseif (k == numel (args))
      error (["supopt:option:" name{1}], '%s: option "%s" has no value',
             caller, name{1});
    endif
    options.(name{1}) = args{k+1};
  endfor
endfunction

## Options as name/value pairs.  They come as pairs, a struct, or a struct and
## then pairs.

function args = option_pairs (args)
  if (! isempty (args) && isstruct (args{1}) && isscalar (args{1}))
    pairs = [fieldnames(args{1}), struct2cell(args{1})]';
    args = [pairs(:)', args(2:end)];
  endif
endfunction

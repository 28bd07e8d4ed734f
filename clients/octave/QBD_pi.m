function pi = QBD_pi(B0, B1, R, varargin)
% QBD_pi  The stationary distribution of a QBD from its R, in one row.
%   pi = QBD_pi(B0, B1, R, NAME, VALUE, ...) takes the block from level 1 down to level 0, and the local block of
%   level 0. It lists levels until 1e-10 of the probability is left. Options: 'MaxNumComp' (500), 'Verbose', and
%   'Boundary', which is [B2; A1 + R*A0] if level 0 has a block B2 of its own up to level 1.
%   With 'RAPComp', 1 the blocks are in continuous time, and may have entries of any sign.
  options = parse_options('QBD_pi', struct('Boundary', [], 'MaxNumComp', 500, 'Verbose', 0, 'RAPComp', 0), varargin);
  if size(B0, 2) ~= size(B1, 2)
    error('qbd:invalid', 'QBD_pi: B0 and B1 both lead to level 0, so they need as many columns');
  end
  request = {'op', 'geometric', 'R', R, 'to-level-0', [B1; B0], 'to-level-1', options.Boundary, 'signed', options.RAPComp};
  pi = components(request, options.MaxNumComp, options.Verbose);
end

function varargout = stat(A, varargin)
% stat  The stationary vector of a stochastic matrix.
%   theta = stat(A) is the row with theta*A = theta whose entries sum to 1. For a generator, whose rows sum
%   to 0, it is the one with theta*A = 0.
%   Given the name or the number of a file, it is Octave's own function of this name.
  if ischar(A) || (isscalar(A) && nargout > 1)
    [varargout{1:max(1, nargout)}] = builtin('stat', A, varargin{:});
    return
  end
  n = size(A, 1);
  if ndims(A) > 2 || size(A, 2) ~= n || nargin > 1
    error('qbd:invalid', 'stat: it takes one square matrix');
  end
  moves = A - diag(diag(A));
  rates = all(abs(sum(A, 2)) <= 1e-8 * max(abs(A), [], 2));
  if any(moves(:) < -1e-14) || ~(rates || all(abs(sum(A, 2) - 1) <= 1e-8)) || ~isreal(A)
    varargout = {fixed_row('stat', A - ~rates * eye(n))};
  else
    reply = ask_worker({'op', 'solve', 'down', sparse(n, n), 'local', max(moves, 0), 'up', sparse(n, n), 'last-level', 0});
    varargout = {reply.phases};
  end
end

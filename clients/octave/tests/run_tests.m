function run_tests()
% Run from this folder: octave-cli --eval run_tests
  here = fileparts(mfilename('fullpath'));
  warning('off', 'Octave:shadowed-function');
  addpath(fileparts(here));
  tests = {@originals, @every_load, @start_value, @general_boundary, @long_lists, @refusals, @finite_levels, ...
           @generators, @quoted_options, ...
           @one_sided_family, @rational, @shadowing, @level_function, @simulations, @worker_restarts, @portable_syntax};
  for k = 1:numel(tests)
    tests{k}();
  end
  fprintf('%d tests of the Octave client passed\n', numel(tests));
end

function near(actual, expected, tolerance)
  assert(isequal(size(actual), size(expected)) && all(abs(actual(:) - expected(:)) <= tolerance), ...
         '%s is not %s', mat2str(actual, 14), mat2str(expected, 14));
end

function fails(call, identifier, says)
  try
    call();
  catch failure
    assert(strcmp(failure.identifier, identifier) && ~isempty(strfind(failure.message, says)), '%s', failure.message);
    return
  end
  error('no error that says "%s"', says);
end

function originals()
% Each line has a name, a size, and the first numbers. SMCSolver's substitutions stop at about 1e-13.
  before = warning('off', 'qbd:components');
  found = smcsolver_script();
  warning(before);
  lines = strsplit(strtrim(fileread(fullfile(fileparts(mfilename('fullpath')), 'originals.txt'))), newline());
  assert(numel(lines) == numel(fieldnames(found)));
  for line = lines
    [name, rest] = strtok(line{1});
    numbers = sscanf(rest, '%f')';
    near(size(found.(name)), numbers(1:2), 0);
    near(found.(name)(1:numel(numbers) - 2), numbers(3:end), 1e-12);
  end
end

function generators()
  near(stat([-1 1; 2 -2]), [2 1] / 3, 1e-15);
  near(stat([0.5 0.5; 1 0]), [2 1] / 3, 1e-15);
end

function quoted_options()
% Octave has no string objects, so a class of that name stands in for MATLAB's.
  folder = tempname();
  mkdir(folder);
  file = fopen(fullfile(folder, 'string.m'), 'w');
  fprintf(file, '%s\n', 'classdef string', 'properties', 'text', 'end', 'methods', ...
          'function made = string(text)', 'made.text = text;', 'end', ...
          'function text = char(given)', 'text = given.text;', 'end', 'end', 'end');
  fclose(file);
  addpath(folder);
  near(QBD_CR(1, -3, 2, string('Mode'), string('Basic')), 0.5, 1e-14);
  rmpath(folder);
  delete(fullfile(folder, 'string.m'));
  rmdir(folder);
end

function every_load()
% Where all phases rise and fall alike, the sums of the rows are those of one phase.
  P = [0.1 0.6 0.3; 0.5 0.2 0.3; 0.3 0.3 0.4];
  for solver = {@QBD_CR, @QBD_LR, @QBD_FI, @QBD_IS, @QBD_NI}
    for up = [0.125, 0.25, 0.5]
      [G, R, U] = solver{1}(0.25 * P, (0.75 - up) * P, up * P);
      near([sum(G, 2), sum(R, 2)], ones(3, 1) * min(1, [0.25 / up, up / 0.25]), 1e-12);
      near(U, (0.75 - up) * P + up * P * G, 1e-13);
    end
  end
  near([QBD_Caudal(2, -3, 1), QBD_Caudal(1, -2, 1), QBD_Caudal(1, -3, 2)], [0.5, 1, 1], 1e-15);
  near(QBD_CR([0.7, -1e-16; 0.7, 0], zeros(2), 0.3 * eye(2)), [1, 0; 1, 0], 1e-15);
  near(QBD_CR(sparse(2), int32(-3), true), 1, 1e-15);
end

function start_value()
  blocks = {[0.3 0.1; 0.1 0.3], [0.1 0.2; 0.1 0.1], [0.1 0.2; 0.3 0.1]};
  G = QBD_CR(blocks{:});
  for mode = {'U-Based', 'ShiftU-Based'}
    near(QBD_FI(blocks{:}, 'Mode', mode{1}, 'StartValue', G, 'MaxNumIt', 3), G, 1e-14);
    fails(@() QBD_FI(blocks{:}, 'Mode', mode{1}, 'MaxNumIt', 3), 'qbd:failed', 'did not converge');
  end
  % From 1 the plain iteration would stay at 1, which is not the least solution.
  near(QBD_FI(0.25, 0.25, 0.5, 'StartValue', 1), 0.5, 1e-14);
  assert(~isempty(strfind(evalc('QBD_FI(blocks{:}, ''Verbose'', 1);'), 'iterations')));
end

function general_boundary()
% Against the same chain, cut off where nothing is left, and solved whole.
  up = [0.1 0.1; 0 0.2];
  local = [0.1 0.2; 0.3 0.1];
  down = [0.2 0.05; 0.1 0.1];
  far = diag(1 - sum(up + local + down, 2));
  R = GIM1_R([up, local, down, far], 'B', 'NI');
  pi = GIM1_pi([0.6; sum(down + far, 2); sum(far, 2)], R, 'Boundary', [0.1 0.3; local; down; far]);
  P = kron(diag(ones(79, 1), 1), up) + kron(eye(80), local) + kron(diag(ones(79, 1), -1), down) ...
      + kron(diag(ones(78, 1), -2), far);
  P = [0.6, 0.1, 0.3, zeros(1, 158); 1 - sum(P, 2), P];
  whole = [1, zeros(1, 160)] / [ones(161, 1), P(:, 2:end) - [zeros(1, 160); eye(160)]];
  near(pi, whole(1:numel(pi)), 1e-14);
end

function long_lists()
  pi = QBD_pi(1, -0.999, 0.999, 'MaxNumComp', 1e5);
  near(pi ./ (0.001 * 0.999 .^ (0:23014)), ones(1, 23015), 1e-10);
  [meanLevel, deviation] = QBD_stat(pi, 1);
  near([meanLevel, deviation], [999, sqrt(0.999) * 1000], 1e-4);
  lastwarn('');
  evalc('short = QBD_pi(1, -0.999, 0.999);');
  assert(numel(short) == 501 && ~isempty(strfind(lastwarn(), 'raise MaxNumComp')));
  fails(@() QBD_stat(short, 1), 'qbd:invalid', 'not all the probabilities');
end

function refusals()
  fails(@() QBD_CR(2, -4, 1, 'RAPComp', 1), 'qbd:invalid', 'sums to -1');
  fails(@() QBD_CR(2, -3, 1, 'Mode', 'Fast'), 'qbd:invalid', 'one of Shift, Basic');
  fails(@() QBD_CR(2, -3, 1, 'MaxNumIt'), 'qbd:invalid', 'pairs');
  fails(@() QBD_CR(2, -3, 1i), 'qbd:invalid', 'up must be a matrix of real numbers');
  fails(@() QBD_CR(2, -1, 1), 'qbd:invalid', 'row 1 sums to 2');
  fails(@() QBD_CR(eye(2), -3, 1), 'qbd:invalid', 'must be 1 x 1');
  fails(@() QBD_pi(1, -1, 1), 'qbd:unstable', 'spectral radius');
  fails(@() MG1_CR([0.5 0.2 0.3], 'MaxNumRoots', 8), 'qbd:invalid', 'not supported');
  fails(@() MG1_pi([], [0.2 0.3 0.5], 0.4), 'qbd:unstable', 'the load is 2.5');
  fails(@() GIM1_R([0.2 0.3 0.5], 'A', 'LR'), 'qbd:invalid', 'CR, NI, FI, IS or RR');
  fails(@() MG1_pi([], [0.5 0 0 0.5], 1), 'qbd:unstable', 'the load is 2 (mean rate up 1, down 0.5)');
end

function one_sided_family()
% 0.2 z^3 + 0.2 z + 0.6 = z has the roots 1 and (sqrt(13) - 1) / 2.
  P = [0.1 0.9; 0.6 0.4];
  A = kron([0.6 0.2 0 0.2], P);
  root = (sqrt(13) - 1) / 2;
  G = MG1_CR(A, 'EpsilonValue', 1e-14, 'MaxNumRoot', 64, 'ShiftType', 'dbl');
  near(G, A * [eye(2); G; G^2; G^3], 1e-15);
  for found = {MG1_FI(A), MG1_IS(A), MG1_NI(A), MG1_RR(A), MG1_FI(A(:, [1:4, 7:8]), 'NonZeroBlocks', [1 3]), ...
               MG1_NI_LRA0(A(:, 3:end), 0.6 * eye(2), P), MG1_NI_LRAi(0.6 * P, kron([0.2 0 0.2], eye(2)), P)}
    near(found{1}, G, 1e-13);
  end
  [eta, u] = MG1_Decay(sparse(A));
  near([eta, u / sum(u), stat(P), MG1_Caudal(A)], [root, 0.4, 0.6, 0.4, 0.6, 1], 1e-14);
  back = kron([0.2 0.2 0 0.6], P);
  R = GIM1_R(back, 'A', 'FI', 'Mode', 'Natural', 'StartValue', eye(2) / 9);
  near(GIM1_Caudal(back) * [1; 1], sum(R, 2), 1e-13);
  near(GIM1_NI_LRAi(0.2 * P, kron([0.2 0 0.6], eye(2)), P, 'A'), R, 1e-13);
  near(GIM1_NI_LRA0(back(:, 3:end), P, 0.2 * eye(2), 'A'), R, 1e-13);
  % M/D/2 at load 1/2, seen once in each service time: the idle servers make up for the load.
  arrivals = exp(-1) ./ factorial(0:20);
  pi = NSF_pi([], arrivals, NSF_GHT(arrivals, 2, 'FirstBlockRow', 1), 'MaxNumComp', 99);
  near(2 * pi(1) + pi(2), 1, 1e-14);
  near(MG1_pi([], [0.75 0 0.25], 1, 'InputPiZero', 0.5, 'MaxNumComp', 99.5)(1), 0.5, 1e-15);
end

function rational()
% Another basis changes no level's probability.
  T = [2 -1; -0.5 1.5];
  blocks = {[3 1; 0 2], [-6 1; 2 -5], [0.5 0.5; 0 1]};
  other = cellfun(@(block) T \ block * T, blocks, 'UniformOutput', false);
  [G, R] = QBD_CR(blocks{:});
  [signedG, signedR] = QBD_LR(other{:}, 'RAPComp', 1);
  near(signedG, T \ G * T, 1e-14);
  near(sum(reshape(QBD_pi(other{1}, other{1} + other{2}, signedR, 'RAPComp', 1), 2, [])), ...
       sum(reshape(QBD_pi(blocks{1}, blocks{1} + blocks{2}, R), 2, [])), 1e-14);
end

function shadowing()
  assert(isfile(which('QBD_CR')) && isfolder(tempdir()));
  folder = tempname();
  mkdir(folder);
  for name = {'stat', 'isfile', 'fullfile', 'fileparts'}
    file = fopen([folder, '/', name{1}, '.m'], 'w');
    fprintf(file, 'function K = %s(A)\n  error(''shadowed'');\nend\n', name{1});
    fclose(file);
  end
  [~, printed] = system(sprintf('octave-cli -q --norc --eval "warning off; addpath %s %s; disp(QBD_CR(1, -3, 2))"', ...
                                folder, fileparts(which('QBD_CR'))));
  confirm_recursive_rmdir(false, 'local');
  rmdir(folder, 's');
  near(str2double(printed), 0.5, 0);
end

function finite_levels()
  pi = QBD_pi_finite(2, -1, 1, 2, -3, 1, 8, -8, 1, 3);
  fails(@() QBD_stat(pi'), 'qbd:invalid', 'one row');
  near(pi, [32; 16; 8; 1] / 57, 1e-15);
end

function [down, local, up] = servers(level)
  down = level;
  local = -level - 3;
  up = 3;
end

function level_function()
  [meanLevel, deviation] = QBD_stat(QBD_pi_Inh([], 'Function', @servers));
  near([meanLevel, deviation], [3, sqrt(3)], 1e-10);
  near(QBD_pi_Inh(2, 'Function', @servers), [1; 3; 4.5] / 8.5, 1e-15);
  % The busy period of M/M/inf, and computeLevelMatrices in this folder: M/E2/1/2 with stages of rate 2.
  near(QBD_fpt_LLRR(1, 0, 'Function', @servers), (exp(3) - 1) / 3, 1e-9);
  near(QBD_fpt_LLRR(1, 0), [9 / 4; 5 / 4], 1e-14);
  near(sum(QBD_pi_Inh(), 2), [4; 5; 4] / 13, 1e-15);
  fails(@() QBD_pi_Inh([], 'Function', @(level) deal(1, error('my fault'), 1)), 'qbd:invalid', 'at level 0');
  near(QBD_CR(2, -3, 1), 1, 1e-15);
end

function simulations()
  [pi, meanLevel, deviation, lowest, highest, passage, low, high] = ...
      QBD_sim_hom(2, -1, 1, 2, -3, 1, 0, 1, 1e6, 200, 0.999, 'Seed', 1, 'WarmUp', 50);
  near([meanLevel, deviation, lowest, highest], [1, sqrt(2), 0, size(pi, 1) - 1], 0.02);
  assert(all(low(1:5) <= 2 .^ -(1:5)' & 2 .^ -(1:5)' <= high(1:5)));
  near(passage(1:3), [0; 1; 4], 0.8);
  [pi, ~, ~, ~, highest, ~, low] = QBD_sim_hom_fin(2, -1, 1, 2, -3, 1, 8, -8, 1, 3, 3, 1, 1e6, 'Seed', 1);
  near(pi, [32; 16; 8; 1] / 57, 0.005);
  assert(highest == 3 && isempty(low));
  near(QBD_sim_Inh(0, 1, 1e6, 4, 'Seed', 1), QBD_pi_Inh(), 0.005);
  % Student's quantile for one degree of freedom is a tangent.
  [low, high] = Estimate_Mean([1, 3], 0.05);
  near([low, high], 2 + [-1, 1] * tan(0.475 * acos(-1)), 1e-10);
end

function pid = worker()
  [~, listed] = system(sprintf('ps -o pid=,comm= --ppid %d', getpid()));
  pid = str2double(regexp(listed, '\d+(?= java)', 'match'));
end

function worker_restarts()
  first = worker();
  clear('functions');
  near(QBD_CR(1, -3, 2), 0.5, 1e-15);
  near(worker(), first, 0);
  kill(first, 9);
  pause(0.5);
  near(QBD_CR(1, -3, 2), 0.5, 1e-15);
  fclose('all');
  near(QBD_CR(1, -3, 2), 0.5, 1e-15);
  assert(isscalar(worker()) && worker() ~= first);
end

function portable_syntax()
  folder = fileparts(fileparts(mfilename('fullpath')));
  files = [glob(fullfile(folder, '*.m')); glob(fullfile(folder, 'private', '*.m'))];
  assert(numel(files) > 20);
  for file = files'
    code = regexprep(fileread(file{1}), {'(?<![\w)\]}])''([^''\n]|'''')*''', '%[^\n]*'}, '');
    found = regexp(code, '[#"!]|\<(end(if|for|while|function|switch|_try_catch)|unwind_protect|until|printf)\>|[-+*/]=|\+\+|\)[({]', 'match');
    assert(isempty(found), '%s has %s', file{1}, strjoin(found));
  end
end

function smcsolver_callers()
% Prints the first entries of each result of the tools that call SMCSolver, a line for each call.
  qmam();
  mamsolver();
  show('mainFJ', 1, @fork_join);
end

function mamsolver()
% Single arrivals and batches of 3 at one server, and service in bulks of 2, each beside a phase of two states.
  I = eye(2);  S = [-1 1; 2 -2];
  batches = [I, S - 1.4 * I, 0.2 * I, 0 * I, 0.2 * I];  first = [S - 0.4 * I, 0.2 * I, 0 * I, 0.2 * I];
  show('MG1_G_ETAQA', 1, @() MG1_G_ETAQA(batches));
  show('MG1_qlen_ETAQA', 1, @() MG1_qlen_ETAQA(first, batches, MG1_pi_ETAQA(first, batches, MG1_G_ETAQA(batches)), 1));
  show('GIM1_R_ETAQA', 1, @() GIM1_R_ETAQA([1.5 * I; S - 2.5 * I; 0 * I; I]));
  show('QBD_G_ETAQA', 1, @() QBD_G_ETAQA([I, S - 1.8 * I, 0.8 * I]));
end

function percentiles = fork_join()
  arrival = struct('lambda', 0.5, 'lambda0', [-2 0.1; 0.02 -0.24], 'lambda1', [1.9 0; 0 0.22], 'ma', 2, 'Ia', eye(2));
  service = struct('SerChoice', 1, 'mu', 1, 'ST', -1, 'St', 1, 'tau_st', 1);
  found = mainFJ(arrival, service, [0.9, 0.99], 10, 20, 'NARE');
  percentiles = found{1}.RTp;
end

function qmam()
  C0 = [-3 1; 0.5 -2];  C1 = [1.5 0.5; 0.5 1];  S0 = [-7 2; 1 -5];  S1 = [4 1; 1 3];
  P0 = [0.6 0.2; 0.1 0.7];  P1 = [0.1 0.1; 0.15 0.05];  T0 = [0.2 0.2; 0.1 0.3];  T1 = [0.3 0.3; 0.4 0.2];
  marked = {P1 / 4, 3 * P1 / 4};
  starts = {[0.3 0.7], 1};
  services = {T0, 0.5};
  gaps = [zeros(2), P0 / 8, P0 / 8, P0 / 4, P0 / 2, P1];
  basis = [2 -1; -0.5 1.5];
  for mode = {'CR', 'FI', 'LR', 'IS', 'NI'}
    show(['Q_CT_MAP_MAP_1 ', mode{1}], 4, @() Q_CT_MAP_MAP_1(C0, C1, S0, S1, 'Mode', ['Sylves', mode{1}]));
    show(['Q_CT_MAP_M_C ', mode{1}], 3, @() Q_CT_MAP_M_C(C0, C1, 0.9, 3, 'Mode', ['Sylves', mode{1}]));
    show(['Q_DT_MAP_MAP_1 ', mode{1}], 3, @() Q_DT_MAP_MAP_1(P0, P1, T0 + 0.6 * T1, 0.4 * T1, 'Mode', mode{1}));
    show(['Q_DT_MMAPK_PHK_1 ', mode{1}], 6, @() Q_DT_MMAPK_PHK_1(P0, marked, starts, services, 'Mode', mode{1}));
  end
  show('Q_RAP_RAP_1', 1, @() Q_RAP_RAP_1(basis \ C0 * basis, basis \ C1 * basis, S0, S1));
  for mode = {'CR', 'FI', 'RR', 'IS'}
    show(['Q_DT_MMAPK_SMK_1 ', mode{1}], 4, @() Q_DT_MMAPK_SMK_1(P0, marked, {[T0, T1], [T1, T0]}, 'Mode', mode{1}));
    show(['Q_DT_SMK_PHK_1 ', mode{1}], 6, @() Q_DT_SMK_PHK_1({gaps / 4, 3 * gaps / 4}, starts, services, 'Mode', mode{1}));
  end
  for servers = [1, 3, 7]
    show(sprintf('Q_CT_MAP_D_C %d', servers), 2, @() Q_CT_MAP_D_C(C0, C1, 0.45 * servers, servers));
  end
  show('Q_CT_MMAPK_PHK_1', 5, @() Q_CT_MMAPK_PHK_1(C0, {C1 / 4, 3 * C1 / 4}, starts, {S0, -4}));
  show('Q_CT_PH_PH_1', 3, @() Q_CT_PH_PH_1([0.3 0.7], C0, [0.5 0.5], S0));
end

function show(name, count, call)
  try
    [results{1:count}] = call();
    printed = first(results);
  catch failure
    printed = ['error: ', strrep(failure.message, newline(), ' ')];
  end
  fprintf('\n%s:: %s\n', name, printed);
  fflush(stdout);
end

function printed = first(value)
  if iscell(value)
    printed = strjoin(cellfun(@first, value(:)', 'UniformOutput', false));
  else
    printed = sprintf('%.15g ', real(value(1:min(end, 12))));
  end
end

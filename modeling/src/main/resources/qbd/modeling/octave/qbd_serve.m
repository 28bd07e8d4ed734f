function qbd_serve()
  % Answers one line of standard input at a time, with doubles in little-endian order after a mark.
  % "level K" gives the three blocks, "derivative K NAME" their derivatives, "globals" the numeric global variables,
  % and "set NAME HEX" changes one.
  warning('off', 'all');
  ignore_function_time_stamp('all');
  crash_dumps_octave_core(false);
  while true
    request = qbd_line();
    if isempty(request), return; end
    words = strsplit(request, ' ');
    try
      reply = qbd_answer(words);
    catch failure
      inside = failure.stack(strncmp({failure.stack.name}, 'qbd_model', 9) | ...
                             ~cellfun(@isempty, strfind({failure.stack.file}, 'qbd_model.m')));
      place = [0, 0];
      if ~isempty(inside), place = [inside(1).line, inside(1).column]; end
      reply = [-1, place, double(failure.message)];
    end
    fwrite(stdout, 'qbd-reply:');
    fwrite(stdout, [numel(reply), reply], 'double', 0, 'ieee-le');
    fflush(stdout);
  end
end

function line = qbd_line()
  % Requests have a fixed length, because fgetl looks past the end of a line and would wait for the next.
  line = strtrim(fread(stdin, [1, 128], '*char'));
end

function reply = qbd_answer(words)
  reply = 0;
  if strcmp(words{1}, 'level')
    [down, local, up] = qbd_model(str2double(words{2}));
    for block = {down, local, up}
      if ~(isnumeric(block{1}) || islogical(block{1})) || ~isreal(block{1}) || ndims(block{1}) > 2
        error('each of the three results must be a matrix of real numbers');
      end
      if issparse(block{1}) && ~isempty(block{1})
        [i, j, rates] = find(block{1});
        reply = [reply, [-1, 1] .* size(block{1}), numel(i), reshape([i(:) - 1, j(:) - 1, double(rates(:))]', 1, [])];
      else
        reply = [reply, size(block{1}), full(double(block{1}(:)'))];
      end
    end
  elseif strcmp(words{1}, 'derivative')
    reply = qbd_derivative(str2double(words{2}), words{3});
  elseif strcmp(words{1}, 'set')
    qbd_global(words{2}, hex2num(words{3}));
  else
    for name = who('global')'
      value = qbd_global(name{1});
      if (isnumeric(value) || islogical(value)) && isreal(value) && isscalar(value)
        reply = [reply, double(sprintf('%s=%.17g\n', name{1}, value))];
      end
    end
  end
end

function reply = qbd_derivative(level, name)
  % A complex step gives the derivative without cancellation (Squire and Trapp, 1998). It is wrong where the
  % function compares or conjugates, so a difference on each side must agree with it, or the reply is NaN.
  value = double(qbd_global(name));
  step = 1e-6 * (abs(value) + (value == 0));
  try
    reply = 0;
    blocks = cell(4, 3);
    values = {value + 1e-30i * step, value - step, value, value + step};
    for k = 1:4
      qbd_global(name, values{k});
      [blocks{k, :}] = qbd_model(level);
    end
    for k = 1:3
      assert(size_equal(blocks{:, k}));
      derivative = full(imag(blocks{1, k}(:))) / (1e-30 * step);
      sides = diff(full([blocks{2, k}(:), blocks{3, k}(:), blocks{4, k}(:)]), 1, 2) / step;
      slack = 1e-3 * abs(derivative) + 1e-8 * abs(full(blocks{3, k}(:))) / (1e6 * step) + 10 * step * (value == 0);
      assert(isempty(derivative) || all(all(abs(sides - derivative) <= slack)));
      reply = [reply, size(blocks{3, k}), derivative'];
    end
  catch
    reply = [0, 0, 0, 1, 1, NaN, 0, 0];
  end
  qbd_global(name, value);
end

function qbd_value = qbd_global(qbd_name, qbd_value)
  eval(['global ', qbd_name]);
  if nargin > 1, eval([qbd_name, ' = qbd_value;']); end
  qbd_value = eval(qbd_name);
end

function write_message(pipe, number, entries)
% Empty values are left out. In a loop of calls the texts stay the same, so their bytes are kept.
  persistent last_texts last_bytes
  entries = reshape(entries, 2, []);
  entries = entries(:, ~cellfun('isempty', entries(2, :)));
  is_text = cellfun('isclass', entries(2, :), 'char');
  texts = entries(:, is_text);
  if ~iscell(last_texts) || numel(texts) ~= numel(last_texts) || ~all(strcmp(texts(:), last_texts(:)))
    last_texts = [];
    last_bytes = text_bytes(texts);
    last_texts = texts;
  end
  pending = [uint8('QBD1'), typecast(int32([number, numel(is_text)]), 'uint8'), last_bytes];
  for k = find(~is_text)
    [name, value] = entries{:, k};
    if issparse(value)
      [i, j, rates] = find(value);
      pipe.write([pending, typecast(int32([3, numel(name), size(value)]), 'uint8'), uint8(name), ...
                  typecast(int32([numel(i), i(:)' - 1, j(:)' - 1]), 'uint8')], 'uint8');
      pipe.write(double(rates), 'double');
      pending = uint8([]);
    elseif numel(value) <= 256
      % One long write costs less than many short ones.
      pending = [pending, typecast(int32([1, numel(name), size(value)]), 'uint8'), uint8(name), ...
                 typecast(double(value(:)'), 'uint8')]; %#ok<AGROW>
    else
      pipe.write([pending, typecast(int32([1, numel(name), size(value)]), 'uint8'), uint8(name)], 'uint8');
      pipe.write(full(double(value)), 'double');
      pending = uint8([]);
    end
  end
  pipe.write(pending, 'uint8');
  pipe.flush();
end

function bytes = text_bytes(texts)
  bytes = uint8([]);
  for pair = texts
    [name, text] = pair{:};
    if all(text < 128)
      content = uint8(text(:)');
    else
      content = unicode2native(text(:)', 'UTF-8');
    end
    bytes = [bytes, typecast(int32([0, numel(name), 1, numel(content)]), 'uint8'), uint8(name), content]; %#ok<AGROW>
  end
end
